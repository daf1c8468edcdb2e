//! The page that `--html` writes, with its script running.

use serde_json::json;

use crate::chromium::Tab;
use crate::support::{MARKUP, Scratch, run, write_markup_model};

const FAILURE: &str = "section.failure tr.end span";
const STEP: &str = "output";

/// Shows the page of a check with these `arguments`.
fn open(tab: &mut Tab, scratch: &Scratch, arguments: &str) {
    let found = run(&format!("check {arguments} --html {}", scratch.path("page.html")));
    assert_eq!(found.status, Some(0), "{}", found.stderr);
    tab.open(&scratch.file("page.html"));
}

/// The names of the locations that the automata show as current.
fn current(tab: &mut Tab) -> serde_json::Value {
    tab.evaluate(
        "[...document.querySelector('.automata').querySelectorAll('.now .name')].map(it => it.textContent).sort()",
    )
}

/// `$DRIFTZONE_SCREENSHOTS` names a folder for the pictures.
#[test]
#[ignore = "needs Chromium"]
fn each_kind_of_failure_is_on_the_first_screen_in_words_and_in_a_picture() {
    let (mut tab, scratch) = (Tab::new(), Scratch::new());
    let lipsync = scratch.write("lipsync.xml", run("generate lipsync 0.2").stdout);
    for (name, arguments, sentence, mark) in [
        ("sampler", "examples/sampler.xml --drift 50ppm", "the query is violated at time", "unread = 2"),
        ("train-gate", "cli/tests/models/train-gate.xml", "the query is violated at time", "on_bridge = 2"),
        ("deadlock", "cli/tests/models/forks.tck -q 'A[] not deadlock'", "deadlocked at time 5", "Deadlock"),
        (
            "liveness",
            "cli/tests/models/lossy.xta -q 'Sender.waiting --> Sender.done'",
            "never follows",
            "for ever",
        ),
        ("lip-sync", &lipsync, "such a state is reached at time", "Screen in out_of_sync"),
    ] {
        open(&mut tab, &scratch, arguments);
        for part in ["nav a", ".what", "tr.last td.time", FAILURE] {
            assert!(tab.spot(part).is_some(), "{name}: {part} is out of sight");
        }
        assert!(tab.text(".what").contains(sentence) && tab.text(FAILURE).contains(mark), "{name}");
        assert_eq!(tab.evaluate("document.documentElement.scrollWidth <= innerWidth"), true, "{name}");

        let papers = ["light", "dark"].map(|scheme| {
            let picture = tab.screenshot(scheme);
            if let Ok(folder) = std::env::var("DRIFTZONE_SCREENSHOTS") {
                std::fs::write(format!("{folder}/{name}-{scheme}.png"), picture).unwrap();
            }
            tab.evaluate("getComputedStyle(document.body).backgroundColor")
        });
        assert_eq!(papers, ["rgb(255, 255, 255)", "rgb(18, 22, 29)"], "{name}");

        let last = [STEP, ".state"].map(|part| tab.text(part));
        tab.click("[data-go=first]");
        assert!(tab.text(STEP).starts_with("step 0 of") && tab.spot("tr.now td.time").is_some(), "{name}");
        assert_ne!(tab.text(".state"), last[1], "{name}");
        tab.click("[data-go=last]");
        assert_eq!([STEP, ".state"].map(|part| tab.text(part)), last, "{name}");
        assert!(tab.spot(FAILURE).is_some(), "{name}");
        assert!(tab.incidents().is_empty(), "{name}: {:?}", tab.incidents());
    }
}

#[test]
#[ignore = "needs Chromium"]
fn keys_buttons_rows_and_the_slider_step_through_the_state_and_the_automata() {
    let (mut tab, scratch) = (Tab::new(), Scratch::new());
    open(&mut tab, &scratch, "cli/tests/models/forks.tck -q 'A[] not deadlock'");
    assert_eq!(current(&mut tab), json!(["held", "held", "hungry", "hungry"]));

    tab.press("ArrowLeft");
    assert!(tab.text(STEP).starts_with("step 1 of 2, time "));
    assert_eq!(current(&mut tab), json!(["free", "held", "hungry", "thinking"]));
    assert_eq!(tab.evaluate("document.querySelectorAll('.now .way').length"), 2);

    tab.click("[data-values]");
    tab.press("ArrowLeft");
    assert_eq!(tab.text(STEP), "step 0 of 2, time 0");
    assert!(tab.text(".state").contains("Ann.thinking Bob.thinking") && tab.text(".state").contains("x = 0"));

    tab.click("[type=range]");
    assert!(tab.text(STEP).starts_with("step 1 of 2"));
    tab.click("[data-go=on]");
    tab.press("ArrowRight");
    assert!(tab.text(".state").contains("Ann.hungry Bob.hungry") && tab.text(".state").contains("x = 5"));
}

#[test]
#[ignore = "needs Chromium"]
fn without_its_script_a_long_run_still_opens_on_the_failure() {
    let (mut tab, scratch) = (Tab::new(), Scratch::new());
    tab.call("Emulation.setScriptExecutionDisabled", json!({ "value": true }));
    open(&mut tab, &scratch, &scratch.write("lipsync.xml", run("generate lipsync 0.1").stdout));
    assert!(
        tab.spot(FAILURE).is_some() && tab.spot("[data-values]").is_none() && tab.spot("button").is_none()
    );
    assert!(tab.text(".state").contains("Screen.out_of_sync"));
    assert!(current(&mut tab).as_array().unwrap().contains(&json!("out_of_sync")));
}

#[test]
#[ignore = "needs Chromium"]
fn markup_stays_text_and_no_request_is_allowed() {
    let (mut tab, scratch) = (Tab::new(), Scratch::new());
    open(&mut tab, &scratch, &write_markup_model(&scratch));
    tab.press("ArrowLeft");
    for part in ["h1", "nav", "h2", ".chart", ".state", ".automata"] {
        assert!(tab.text(part).contains(&MARKUP[..10]), "{part}: {}", tab.text(part));
    }
    assert_eq!(tab.evaluate("[document.images.length, document.scripts.length]"), json!([0, 1]));
    assert!(tab.incidents().is_empty(), "{:?}", tab.incidents());
    assert_eq!(tab.evaluate("fetch('data:,').then(() => 'fetched', () => 'refused')"), "refused");
}
