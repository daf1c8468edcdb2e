//! report.html in a real browser. It needs Chromium, and so runs only with `cargo test -- --ignored`.
#![allow(clippy::unwrap_used)]

mod support;

use std::process::Command;

use serde_json::{Value, json};
use support::{Report, odd_runs};

/// Uses the table as a person would, and leaves what it saw in the page's title.
const DRIVER: &str = r##"<script>
const rows = () => [...document.querySelectorAll("#runs tbody tr")];
const look = () => [document.getElementById("position").textContent, rows()[0].cells[0].textContent];
const seen = { start: look(), images: document.images.length };
seen.plot = document.querySelector("figure svg polyline").getBoundingClientRect().width > 100;
document.getElementById("next").click();
seen.next = look();
for (const click of [1, 2]) document.querySelectorAll("#runs th")[5].click();
seen.sorted = look();
document.getElementById("filter").value = "RING-777 driftzone";
document.getElementById("filter").dispatchEvent(new Event("input"));
seen.filtered = look();
rows()[0].click();
seen.details = rows()[1].textContent.trim();
document.title = encodeURIComponent(JSON.stringify(seen));
</script>"##;

#[test]
#[ignore = "needs Chromium"]
fn ten_thousand_runs_can_be_paged_sorted_and_filtered() {
    let markup = "</script><img src=x>";
    let runs =
        (1..10_000).map(|size| json!({ "model": format!("ring-{size}"), "size": size, "seconds": size }));
    let report = Report::of(std::iter::once(json!({ "model": markup, "size": 0 })).chain(runs));
    let seen = drive(&report, DRIVER);
    let expected = json!({
        "start": ["1 to 100 of 10000", markup],
        "images": 0,
        "plot": true,
        "next": ["101 to 200 of 10000", "ring-100"],
        "sorted": ["1 to 100 of 10000", "ring-9999"],
        "filtered": ["1 to 11 of 11", "ring-7779"],
        "details": "driftzone on here",
    });
    assert_eq!(seen, expected);
}

/// Measures the labels as they are laid out, and reads what each link would save.
const MEASURER: &str = r##"<script type="module">
const seen = { overlapping: [], outside: [], saved: [] };
const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
for (const figure of document.querySelectorAll("figure")) {
  const frame = figure.querySelector("svg").getBoundingClientRect();
  const labels = [...figure.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
  labels.forEach(([text, box], index) => {
    if (labels.slice(0, index).some(([, other]) => meet(box, other))) seen.overlapping.push(text);
    if (box.left < frame.left || box.right > frame.right || box.top < frame.top || box.bottom > frame.bottom) seen.outside.push(text);
  });
  const file = await (await fetch(figure.querySelector("a[download]").href)).text();
  const svg = new DOMParser().parseFromString(file, "image/svg+xml").documentElement;
  seen.saved.push(svg instanceof SVGSVGElement && svg.querySelectorAll("text").length === labels.length);
}
document.title = encodeURIComponent(JSON.stringify(seen));
</script>"##;

#[test]
#[ignore = "needs Chromium"]
fn no_labels_overlap_and_each_plot_can_be_saved() {
    let report = Report::of(odd_runs());
    let expected = json!({ "overlapping": [], "outside": [], "saved": vec![true; report.plots().len()] });
    assert_eq!(drive(&report, MEASURER), expected);
}

/// What the script `driver` leaves in the title of the report.
fn drive(report: &Report, driver: &str) -> Value {
    let page = report.0.path().join("driven.html");
    std::fs::write(&page, report.read("report.html").replace("</body>", &format!("{driver}</body>")))
        .unwrap();

    let browser = std::env::var("CHROMIUM").unwrap_or_else(|_| "chromium".to_owned());
    let output = Command::new(browser)
        .args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--dump-dom",
            "--virtual-time-budget=20000",
        ])
        .arg(format!("--user-data-dir={}", report.0.path().join("profile").display()))
        .arg(&page)
        .output()
        .expect("Chromium should be installed, or named by $CHROMIUM");
    let document = String::from_utf8(output.stdout).unwrap();
    let title = document.split_once("<title>").unwrap().1.split_once("</title>").unwrap().0;
    serde_json::from_str(&percent_decoded(title)).unwrap()
}

fn percent_decoded(text: &str) -> String {
    let piece =
        |piece: &str| format!("{}{}", u8::from_str_radix(&piece[..2], 16).unwrap() as char, &piece[2..]);
    text.split('%').skip(1).map(piece).collect()
}
