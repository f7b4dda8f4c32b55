//! Code coverage and mutation results on the same page.

use serde_json::{Value, json};

use crate::support::{Bench, SMALL};

const MUTATION: &str = "out/jbt6l77.mutation.json";

fn mutation(design: &Value) -> Value {
    let class = json!({
        "name": "control", "mutants": 10, "killed": 6, "proved": 1, "waived": 1, "survived": 2,
    });
    json!({
        "format": 1, "chip": "jbt6l77", "design": design, "seed": 0, "passed": false,
        "mutants": 10, "killed": 6, "equivalent": 2, "proved": 1, "waived": 1, "survived": 2,
        "seconds": 1.5, "classes": [class],
        "survivors": [{ "place": "a.sv:7", "source": "q <= a<b && c;", "change": "q stuck at 0" }],
        "waivers": [{ "waiver": "w.txt:3", "killed_by": "random case 2" }],
    })
}

#[test]
fn cover_adds_to_the_page_with_or_without_a_run() {
    let bench = Bench::with_two_bugs();
    bench.run(0, "cover jbt6l77 --cases 1");
    let alone = bench.report("out")["chips"][0].take();
    assert!(alone["verify"].is_null() && alone["code_coverage"]["lines"]["hit"].as_u64() > Some(0));

    bench.run(0, SMALL);
    assert_eq!(bench.report("out")["chips"][0]["code_coverage"], alone["code_coverage"]);
    assert_eq!(bench.junit("out", "count(//testcase[not(failure | error)])"), "2");
    assert!(bench.text("out/report.html").contains("Code coverage of"));

    bench.run(1, "verify jbt6l77 --rtl rtl --cases 0");
    let report = bench.report("out");
    assert!(report["chips"][0]["code_coverage"].is_null());
    assert_eq!(report["chips"][1]["code_coverage"], alone["code_coverage"]);
}

#[test]
fn survivors_fail_the_reports_of_their_own_rtl_alone() {
    let bench = Bench::new();
    bench.run(0, SMALL);
    bench.write(MUTATION, mutation(&bench.report("out")["chips"][0]["design"]).to_string());
    bench.run(0, SMALL);
    assert_eq!(bench.report("out")["passed"], false);
    assert!(
        bench.junit("out", "string(//testcase[@name='mutation']/failure)").contains("a<b && c")
    );
    let page = bench.text("out/report.html");
    assert!(page.contains("Mutation score: 75.0%") && page.contains("a&lt;b &amp;&amp; c"));
    assert!(page.contains("wrong waiver: w.txt:3"));

    bench.write(MUTATION, mutation(&json!("other")).to_string());
    bench.run(0, SMALL);
    let report = bench.report("out");
    assert_eq!(report["passed"], true);
    assert_eq!(report["stale"][0]["stale"], "it is of other RTL, and does not record its files");
}

#[test]
fn an_unreadable_measure_is_an_error_in_the_reports() {
    let bench = Bench::new();
    let edited = |field: &str, value: u32| {
        let mut json = mutation(&json!("any"));
        json[field] = value.into();
        json.to_string()
    };
    for (text, cause) in [
        ("{\"format\":1,".into(), "is damaged"),
        (edited("killed", 11), "its counts disagree"),
        (edited("format", 2), "use a newer lcdcosim"),
    ] {
        bench.write(MUTATION, text);
        bench.run(0, "cover jbt6l77 --cases 0");
        assert_eq!(bench.report("out")["passed"], false);
        assert!(bench.junit("out", "string(//testcase[@name='mutation']/error)").contains(cause));
    }
}
