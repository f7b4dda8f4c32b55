//! How a failure appears in the reports, whatever its text.

use crate::support::{Bench, FAULTY};

#[test]
fn failures_are_grouped_and_each_group_is_drawn() {
    let bench = Bench::with_two_bugs();
    bench.run(1, &format!("{FAULTY} --max-failures 100"));
    let chip = bench.report("out")["chips"][0].take();
    let groups = chip["groups"].as_array().unwrap();
    let mut causes: Vec<_> = groups.iter().map(|group| group["cause"].as_str().unwrap()).collect();
    causes.sort();
    assert_eq!(causes, ["doi_oe differs", "out_en differs"]);
    let grouped: usize = groups.iter().map(|group| group["cases"].as_array().unwrap().len()).sum();
    assert!(grouped == 5 && grouped == chip["verify"]["failures"].as_array().unwrap().len());
    assert_eq!(bench.junit("out", "count(//testcase/failure)"), "2");

    let page = bench.text("out/report.html");
    for part in ["<svg", "class=\"mark\"", ">mismatch<"] {
        assert_eq!(page.matches(part).count(), 2, "{part}");
    }
    assert!(page.contains(">model doi_oe<") && page.contains(">rtl out_en "));
    assert!(!["<script", "<link", "src=", "url(", "://"].iter().any(|part| page.contains(part)));
    for link in page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        assert!(link.starts_with('#') || bench.path("out").join(link).is_file(), "{link}");
    }
}

#[test]
fn names_and_a_designs_output_stay_text() {
    let (file, out) = ("<u>&\"it's\".sv", "<q>&\"o'");
    let stop = r#"always @(posedge load) begin
        $display("<script>&amp;]]>%c%c[31m%c%c%c", 8'h01, 8'h1b, 8'hef, 8'hbf, 8'hbe);
        $fatal(1, "<em>");
      end
      endmodule"#;
    let bench =
        Bench::with_rtl(file, &[("module jbt6l77", r"module \<i>&' "), ("endmodule", stop)]);
    bench.run(1, &format!("{FAULTY} --rtl rtl/{file} --top <i>&' --out {out}"));

    let (failure, page) =
        (bench.junit(out, "string(//failure)"), bench.text(&format!("{out}/report.html")));
    for text in [file, r"<script>&amp;]]>\u{1}\u{1b}[31m\u{fffe}", "<em>", "<i>&", out] {
        assert!(failure.contains(text), "no `{text}` in: {failure}");
    }
    assert!(page.contains("&lt;u&gt;&amp;&quot;it&#x27;s&quot;.sv"), "{page}");
    assert!(page.contains(r"&lt;script&gt;&amp;amp;]]&gt;\u{1}"), "{page}");
    assert!(!["<u>", "<q>", "<i>", "<em>", "<script"].iter().any(|tag| page.contains(tag)));
    let message = bench.report(out)["chips"][0]["verify"]["failure"]["message"].take();
    assert!(message.as_str().unwrap().contains("]]>\u{1}\u{1b}"));

    bench.run(2, "verify jbt6l77 --rtl rtl --top <b>&\"");
    assert!(bench.junit("out", "string(//testsuite[@name='lcdcosim']//error)").contains("<b>&"));
    assert!(!bench.text("out/report.html").contains("<b>"));
}
