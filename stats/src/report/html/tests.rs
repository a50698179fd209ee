use crate::report::Report;
use serde_json::{Value, json};

const HOSTILE: &str = "<script>\"'&\u{202e}";

/// A report in which every text that a user or a file can supply is `text`.
fn report(text: &str, key: &str) -> Value {
    let evidence = json!({
        "kind": "bytes", "keys": [key, text], "hits": 30, "trials": 1000, "found_by": text, "event": text,
        "bound": 0.01, "interval": [0.02, 0.05], "log10_p": -7.0, "source": text, "lines": [3, 14],
    });
    let tier = json!({
        "strategy": text, "tier": text, "tuples": false, "tried": "10", "functions": 7, "bound": 0.01, "detectable": 0.02,
    });
    let finding = |verdict: &str, role: &str| {
        json!({
            "claim": text, "buckets": "100", "reduce": "mod", "verdict": verdict, "view": text, "meaning": text,
            role: evidence, "reach": vec![&tier; 8], "notes": [text], "exact": text,
            "counted": { "functions": 2, "keys": 2, "least": text },
            "heat_map": { "x": text, "y": text, "counts": [[0, 2000], [1000, 1000]] },
        })
    };
    json!({
        "schema": 1, "seed": "42", "verdict": "refuted", "version": text, "notes": [text], "repeat": ["hashaudit", text],
        "subject": {
            "name": text, "settings": [[text, text]], "version": text, "seeding": text, "encoding": text,
            "authors_claim": text, "claims": [text], "domain": text, "bits": 64,
        },
        "options": { "effort": text, "keys": { "file": text } },
        "results": [finding("refuted", "witness"), finding("not-refuted", "worst")],
    })
}

fn page(report: Value) -> String {
    serde_json::from_value::<Report>(report).unwrap().to_html()
}

#[test]
fn no_text_of_a_report_changes_the_markup() {
    let markup = |page: String| page.matches(['<', '>', '\u{202e}']).collect::<String>();
    let hex: String = "<b>".bytes().map(|byte| format!("{byte:02x}")).collect();
    let hostile = page(report(HOSTILE, &hex));
    assert!(hostile.contains("&lt;script&gt;&quot;&#39;&amp;") && hostile.contains("&lt;b&gt;"));
    assert_eq!(markup(hostile), markup(page(report("plain", "00"))));
}

#[test]
fn the_page_has_its_parts_in_order_and_loads_nothing() {
    let page = page(report("plain", "4161"));
    let mut rest = page.split_once("<main>").unwrap().1;
    for part in
        ["REFUTED", "NOT REFUTED", "Witness", "4161", "line 3", "0.02 to 0.05", "Joint outputs", "Reach", "Repeat it"]
    {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("{part} is missing or out of order")).1;
    }
    assert!(rest.contains("hashaudit plain"));
    assert!(["<script", "src=", "<link", "url(", "@import"].iter().all(|loader| !page.contains(loader)));
}

#[test]
fn a_heat_map_colours_cells_by_their_distance_from_the_mean() {
    let page = page(report("plain", "00"));
    for cell in [
        "\"fewer\" style=\"--share:100%\" title=\"0\"",
        "\"more\" style=\"--share:100%\"",
        "--share:0%\" title=\"1,000\"",
    ] {
        assert!(page.contains(cell), "{cell}");
    }
}

#[test]
fn a_long_key_is_given_whole() {
    let key = "ab".repeat(100);
    assert!(page(report("plain", &key)).contains(&key));
}

#[test]
fn a_report_with_only_the_required_fields_renders() {
    let witness = json!({ "kind": "int", "keys": ["1", "2"], "hits": 0, "trials": 0, "found_by": "pair" });
    let finding = json!({
        "claim": "universal", "buckets": "2", "reduce": "mod", "verdict": "refuted", "witness": witness,
        "heat_map": { "x": "", "y": "", "counts": [] },
    });
    let page = page(json!({ "schema": 1, "seed": "1", "verdict": "refuted", "results": [finding] }));
    assert!(page.contains("x = 1") && !page.contains("NaN%") && !page.contains("inf%"));
}
