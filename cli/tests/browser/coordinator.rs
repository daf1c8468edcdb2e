//! The coordinator's pages.

use crate::chromium::chromium;
use crate::support::{ENDLESS, Lab, MARKUP, Run, Scratch, command, eventually, worker};

/// The document as it is after its scripts have had a few seconds. Nothing but the coordinator can be reached.
fn browse(url: &str) -> String {
    let profile = Scratch::new();
    let output = chromium(&profile).args(["--dump-dom", "--virtual-time-budget=5000", url]).output().unwrap();
    assert!(output.status.success(), "Chromium should be installed, or named by $CHROMIUM");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn the_pages_show_the_queue_the_workers_the_curves_and_the_results() {
    let secret = Scratch::new();
    let access = format!("--token-file {}", secret.write("token", "sesame"));
    let lab = Lab::new(&access);
    let _worker = worker(&format!("{} {access}", lab.address));
    let ask = |arguments: String| {
        let mut command = command(&format!("{arguments} --coordinator {} {access}", lab.address));
        Run::from(command.env("DRIFTZONE_OWNER", MARKUP).output().unwrap()).stdout
    };
    let campaign = format!("title = '{MARKUP}'\n[[runs]]\ngenerate = 'csma'\nsizes = '2..4'");
    ask(format!("submit campaign {}", lab.scratch.write("c.toml", campaign)));
    ask(format!("wait 1 --out {}", lab.scratch.path("out")));
    ask(format!("submit examples/sampler.xml -q 'A[] unread <= 1 /* {MARKUP} */'"));
    ask("wait 2".to_owned());
    ask(format!("submit {} -q 'A[] n >= 0'", lab.scratch.write(&format!("{MARKUP}.xta"), ENDLESS)));
    assert!(eventually(|| ask("status 3".to_owned()).contains("2s elapsed")));
    ask("submit examples/handshake.xml".to_owned());

    assert!(!browse(&format!("http://{}/", lab.address)).contains("Queue"));
    let page = |path| browse(&format!("http://anyone:sesame@{}{path}", lab.address));
    let [overview, check, report] = ["/", "/jobs/2", "/jobs/1/report"].map(page);
    for page in [&overview, &check, &report] {
        assert!(
            page.contains("&lt;img src=x") && !page.contains("<img") && !page.contains("<title>1<"),
            "{page}"
        );
    }
    assert_eq!(overview.matches("<polyline").count(), 4, "{overview}");
    for sign in [
        "waiting for slots",
        "href=\"/jobs/2\"",
        " MiB</td>",
        "<p id=\"stale\" hidden=\"\">",
        "data-refreshed",
    ] {
        assert!(overview.contains(sign), "{sign}: {overview}");
    }
    assert!(check.contains("NOT ROBUST") && check.contains("running: workers 1"), "{check}");
    assert!(report.contains("3 runs, 3 with a verdict.") && report.contains("1 to 3 of 3"), "{report}");
}
