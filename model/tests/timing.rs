//! Finding clock bounds and their constants in a file, and adding to them.
#![allow(clippy::unwrap_used)]

use driftzone_model::{Model, Number, Source};

fn numbers(source: &Source, query: &str) -> Vec<Number> {
    Model::read(source).unwrap().timing(source, &[Source::new("query", query).into()]).numbers
}

fn with_guard(guard: &str) -> String {
    format!(
        "clock x, y; int k; process P() {{ state a; init a; trans a -> a {{ guard {guard}; }}; }} system P;"
    )
}

fn xml_with_guard(guard: &str) -> String {
    format!(
        "\n <?xml version='1.0'?>\n<!DOCTYPE nta [<!ENTITY two '2'>]><nta><declaration>clock x; int k; // é\n</declaration>\
         <template><name>P</name><location id='a'/><init ref='a'/><transition><source ref='a'/><target ref='a'/>\n\
         <label kind='guard' x='>'>{guard}</label></transition></template><system>system P;</system></nta>"
    )
}

#[test]
fn a_bound_is_rewritten_as_a_person_would_and_moves_by_that_much() {
    for (guard, amount, expected) in [
        ("x > 2", 1, "x > 3"),
        ("x>k", 1, "x>k+1"),
        ("k <= x", -2, "k - 2 <= x"),
        ("x <= k - 1", 1, "x <= k"),
        ("x <= k-1", 3, "x <= k+2"),
        ("x == (k + 1)", 1, "x == (k + 2)"),
        ("x < 2 * k", 1, "x < 2 * k + 1"),
        ("x < k << 1", 1, "x < (k << 1) + 1"),
        ("x < (k > 0 ? 1 : 2)", 1, "x < (k > 0 ? 1 : 2) + 1"),
        ("x < k /* slack */ + 1", 1, "x < k /* slack */ + 1 + 1"),
        ("x - y >= -1", 2, "x - y >= 1"),
        ("x <= y + 3", -1, "x <= y + 2"),
        ("k - x >= 0", 1, "k - x >= 1"),
        ("k == 0 imply !(x > 4)", 1, "k == 0 imply !(x > 5)"),
    ] {
        let source = Source::new("a.xta", with_guard(guard));
        let model = Model::read(&source).unwrap();
        let timing = model.timing(&source, &[]);
        let [Some((number, slope))] = timing.sides[..] else { panic!("{guard}: {timing:?}") };
        let edited = source.edited(&timing.numbers[number].edits(amount));
        assert_eq!(edited.text, with_guard(expected));
        let [old, new] = [model, Model::read(&edited).unwrap()].map(|model| model.bounds().unwrap()[0].value);
        assert_eq!(new - old, amount * i64::from(slope), "{guard}");
    }
}

#[test]
fn xml_keeps_its_escapes_and_every_encoding_its_bytes() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").chars().map(|letter| letter as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for (guard, expected) in [
        ("k &lt; 1 &amp;&amp;\nx &gt; k\n", "k &lt; 1 &amp;&amp;\nx &gt; k + 1\n"),
        ("<![CDATA[k < 1 && x > 2]]>", "<![CDATA[k < 1 && x > 3]]>"),
        ("x <!-- é > 1 --> &#62;&#10;&#57;", "x <!-- é > 1 --> &#62;&#10;&#57; + 1"),
        ("/* é */ x&lt;k<![CDATA[<?]]>3", "/* é */ x&lt;(k<![CDATA[<?]]>3)+1"),
    ] {
        for encode in encodings {
            let bytes = encode(&xml_with_guard(guard));
            let source = Source::decode("a.xml", &bytes).unwrap();
            let edited = source.edited_bytes(&bytes, &numbers(&source, "")[0].edits(1));
            assert_eq!(edited, Some(encode(&xml_with_guard(expected))), "{guard}");
        }
    }
    assert_eq!(numbers(&Source::new("a.xml", xml_with_guard("x > &two;")), "").len(), 0);
}

#[test]
fn a_constant_counts_only_if_nothing_but_clock_bounds_reads_it() {
    let text = "const int BASE = 2, TWICE = 2 * BASE, SIZE = 3, ASKED = 4, SET = 5, IDLE = 6, LIST[2] = {7, 8};
        const int ROOT = 1, RANGE = ROOT; int cells[SIZE]; int[0, RANGE] n; clock x;
        process P(const int period, const int id) { state a { x <= period + id }; init a; trans
            a -> a { guard x >= TWICE && x > SIZE && x > ASKED && x > SET && x > LIST[1] && x > ROOT; assign x = SET, n = id; }; }
        A = P(9, 1); system A;";
    let found = numbers(&Source::new("a.xta", text), "A[] x <= ASKED");
    let constants =
        found.iter().filter_map(|number| Some(format!("{} = {}", number.name.as_ref()?, number.quoted(0))));
    assert_eq!(
        Vec::from_iter(constants),
        ["BASE = 2", "TWICE = 2 * BASE", "LIST[0] = 7", "LIST[1] = 8", "period = 9"]
    );
}
