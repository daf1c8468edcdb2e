//! Which changes are refused, and which are preferred.

use serde_json::json;

use super::{IN_ORDER, changes, race, repair};

#[test]
fn no_instance_and_no_choice_is_switched_off() {
    let refusal = |parameter: &str, select: &str, last: u32, end: &str| {
        let text = format!(
            "bool bad, ready; clock t; process W({parameter}) {{ clock x; state s; init s; trans s -> s {{ {select}
              guard x > 1 + 3 * (i / {last}) && {end}; assign bad |= i == {last} && !ready; }}; }}
            process Env() {{ state a {{ t <= 4 }}, b; init a; trans a -> b {{ assign ready = true; }}, b -> b {{}}; }}
            system W, Env;"
        );
        repair(&text, "-q 'A[] !bad' --margin 1/2 --keep Env")["refused"][0]["reason"].clone()
    };
    let lost = |edge| format!("the edge {edge}, line 1, could no longer be taken");
    // Where a bound on another clock shuts the edge, only a check can tell.
    assert_eq!(refusal("const int[0,1] i", "", 1, "t <= 5"), lost("W(1): s -> s"));
    assert_eq!(refusal("", "select i : int[0,1];", 1, "t <= 5"), lost("W: s -> s (i = 1)"));
    assert_eq!(refusal("", "select i : int[0,99];", 99, "x <= 5"), lost("W: s -> s (i = 99)"));
}

#[test]
fn a_label_does_not_hide_the_location_of_its_name() {
    let text = "system:s\nevent:go\nclock:1:x\nint:1:0:1:0:done
process:J\nlocation:J:busy{initial: : invariant: x<=4}\nlocation:J:idle{labels: R.early}
edge:J:busy:idle:go{do: done=1}\nedge:J:idle:idle:go{}
process:R\nlocation:R:waits{initial:}\nlocation:R:reads{}\nlocation:R:early{}
edge:R:waits:reads:go{provided: x>4}\nedge:R:reads:early:go{provided: x<5}\n";
    let found = repair(text, "-q 'A[] R.reads imply done == 1' --margin 1/2 --keep J");
    assert_eq!(found["refused"][0]["reason"], "R.early could no longer be reached", "{found:#}");
}

#[test]
fn a_constant_that_chooses_a_clock_stays() {
    for index in ["K", "K + done"] {
        let edge = format!("; }}, reads -> reads {{ guard x >= c[{index}]");
        let text = format!("const int K = 0; clock c[3]; {}", race("4", &format!("4 + K{edge}")));
        assert_eq!(changes(&text, &format!("{IN_ORDER} --margin 1/2")), ["x > 4 + K + 1"]);
    }
}

#[test]
fn a_deadline_is_moved_last_and_never_in_silence() {
    let text = "const int DEADLINE = 5; chan done;
        process Job() { clock x; state runs { x <= 5 }, over; init runs; trans runs -> over { guard x >= 5; sync done!; }; }
        process Watch() { clock t; state waits, ok, late; init waits;
          trans waits -> ok { guard t <= DEADLINE; sync done?; }, waits -> late { guard t > DEADLINE; }; }
        system Job, Watch;";
    let arguments = "-q 'A[] not Watch.late' --margin 1/2";
    assert_eq!(changes(text, arguments), ["x <= 4", "x >= 4"]);
    assert_eq!(repair(text, arguments)["is_fewest"], false);
    let found = repair(text, &format!("{arguments} --keep Job"));
    assert_eq!((&found["changes"][0]["constant"], &found["idle_guards"]), (&json!("DEADLINE"), &json!([1])));
}

#[test]
fn a_bound_that_no_witness_names_is_tried_before_giving_up() {
    let text = "const int SOON = 0; int[0,2] unread; chan write;
        process Sensor() { clock x; state a { x <= 10 }; init a;
          trans a -> a { guard x == 10 && unread < 2; sync write!; assign x = 0, unread++; }; }
        process Logger() { clock y; state s { y <= 5 }, a { y <= 10 }; init s;
          trans s -> a { guard y == 5; assign y = 0; }, a -> a { guard y == 10; assign y = 0, unread = 0; },
            a -> a { guard y >= SOON; sync write?; }, a -> a { guard y < SOON; sync write?; assign y = 5; }; }
        system Sensor, Logger;";
    assert_eq!(changes(text, "-q 'A[] unread <= 1' --margin 1/4"), ["SOON = 1"]);
}

#[test]
fn an_if_and_its_else_are_no_period() {
    let text = "const int GAP = 10; int[0,3] n;
        process In() { clock x; state a; init a;
          trans a -> a { guard x >= GAP && n < 3; assign x = 0, n++; }, a -> a { guard x < GAP; }; }
        process Out() { clock y; state a { y <= 10 }; init a; trans a -> a { guard y == 10; assign y = 0, n = n - 1 >? 0; }; }
        system In, Out;";
    assert_eq!(changes(text, "-q 'A[] n < 3' --margin 1/4"), ["GAP = 11"]);
}

#[test]
fn a_large_select_is_repaired_as_one() {
    let text = race("4", "4 + i").replace("guard", "select i : int[0,3000]; guard");
    assert_eq!(changes(&text, &format!("{IN_ORDER} --margin 1/2")), ["x > 4 + i + 1"]);
}
