//! Chromium, steered by the DevTools protocol through a pair of pipes.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{ChildStdout, Command, Stdio};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::support::{Daemon, Scratch};

/// Without a window, and able to reach nothing but this machine. It gets its pipes as standard input and output.
pub fn chromium(profile: &Scratch) -> Command {
    let mut command = Command::new("sh");
    command
        .args(["-c", r#"exec "${CHROMIUM:-chromium}" "$@" 3<&0 4>&1"#, "sh"])
        .args(["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"])
        .arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        .arg(format!("--user-data-dir={}", profile.file("").display()));
    command
}

/// A window of 1280 by 800 pixels.
pub struct Tab {
    process: Daemon,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    calls: u64,
    events: Vec<Value>,
    _profile: Scratch,
}

impl Tab {
    pub fn new() -> Self {
        let profile = Scratch::new();
        let mut command = chromium(&profile);
        command
            .arg("--remote-debugging-pipe")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut process = Daemon(command.spawn().unwrap());
        let replies = BufReader::new(process.0.stdout.take().unwrap());
        let mut tab =
            Self { process, replies, session: None, calls: 0, events: Vec::new(), _profile: profile };
        let target = tab.call("Target.createTarget", json!({ "url": "about:blank" }))["targetId"].take();
        let mut attached = tab.call("Target.attachToTarget", json!({ "targetId": target, "flatten": true }));
        tab.session = Some(attached["sessionId"].take());
        for domain in ["Page", "Runtime", "Network", "Log"] {
            tab.call(&format!("{domain}.enable"), json!({}));
        }
        let size = json!({ "width": 1280, "height": 800, "deviceScaleFactor": 1, "mobile": false });
        tab.call("Emulation.setDeviceMetricsOverride", size);
        tab
    }

    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let mut message = json!({ "id": self.calls, "method": method, "params": parameters });
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        write!(self.process.0.stdin.as_mut().unwrap(), "{message}\0").unwrap();
        let id = self.calls;
        let mut reply = self.wait_for(|message| message["id"] == id);
        assert!(reply["error"].is_null(), "{method}: {reply}");
        reply["result"].take()
    }

    pub fn open(&mut self, file: &Path) {
        self.events.clear();
        self.call("Page.navigate", json!({ "url": format!("file://{}", file.display()) }));
        self.wait_for(|message| message["method"] == "Page.loadEventFired");
    }

    pub fn evaluate(&mut self, expression: &str) -> Value {
        let wish = json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        let mut result = self.call("Runtime.evaluate", wish);
        assert!(result["exceptionDetails"].is_null(), "{expression}: {result}");
        result["result"]["value"].take()
    }

    /// That of the first element which `selector` finds.
    pub fn text(&mut self, selector: &str) -> String {
        self.evaluate(&format!("document.querySelector({selector:?}).textContent"))
            .as_str()
            .unwrap()
            .to_owned()
    }

    /// The middle of that element, if it can be seen there without scrolling.
    pub fn spot(&mut self, selector: &str) -> Option<[f64; 2]> {
        let spot = self.evaluate(&format!(
            "(it => {{
                const box = it.getBoundingClientRect(), spot = [box.x + box.width / 2, box.y + box.height / 2];
                return it.contains(document.elementFromPoint(...spot)) ? spot : null;
            }})(document.querySelector({selector:?}))"
        ));
        serde_json::from_value(spot).unwrap()
    }

    pub fn click(&mut self, selector: &str) {
        let [x, y] = self.spot(selector).unwrap_or_else(|| panic!("{selector} is out of sight"));
        for kind in ["mousePressed", "mouseReleased"] {
            self.call(
                "Input.dispatchMouseEvent",
                json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 }),
            );
        }
    }

    pub fn press(&mut self, key: &str) {
        self.call("Input.dispatchKeyEvent", json!({ "type": "keyDown", "key": key }));
    }

    /// Of the first screen, in the `light` or the `dark` scheme, as PNG.
    pub fn screenshot(&mut self, scheme: &str) -> Vec<u8> {
        let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
        self.call("Emulation.setEmulatedMedia", json!({ "features": features }));
        BASE64_STANDARD
            .decode(self.call("Page.captureScreenshot", json!({}))["data"].as_str().unwrap())
            .unwrap()
    }

    /// Since the page was opened: errors of its script, breaches of its policy, and requests for anything else.
    pub fn incidents(&self) -> Vec<&Value> {
        let is_incident = |event: &&Value| match event["method"].as_str() {
            Some("Network.requestWillBeSent") => event["params"]["type"] != "Document",
            method => matches!(method, Some("Runtime.exceptionThrown" | "Log.entryAdded")),
        };
        self.events.iter().filter(is_incident).collect()
    }

    fn wait_for(&mut self, is_awaited: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(position) = self.events.iter().position(&is_awaited) {
                return self.events.remove(position);
            }
            let mut message = Vec::new();
            self.replies.read_until(0, &mut message).unwrap();
            assert_eq!(message.pop(), Some(0), "Chromium should be installed, or named by $CHROMIUM");
            self.events.push(serde_json::from_slice(&message).unwrap());
        }
    }
}
