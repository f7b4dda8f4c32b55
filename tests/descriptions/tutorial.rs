//! Follows the tutorial, command by command.

use std::path::Path;

use crate::support::{Folder, LCDCOSIM, Run, has, project_file};

fn blocks<'a>(page: &'a str, fence: &str) -> impl Iterator<Item = &'a str> {
    page.split(fence).skip(1).map(|rest| rest.split("```").next().unwrap())
}

/// Runs the page's scripts and, `with_table`, the commands of its last table. Returns what they print.
fn follow(with_table: bool) -> String {
    let (page, folder) = (project_file("docs/tutorial-description.md"), Folder::new());
    let design = "tests/descriptions/relatives/sd480.sv";
    folder.write(design, project_file(design));
    let bin = Path::new(LCDCOSIM).parent().unwrap().display();
    let path = format!("{bin}:{}", std::env::var("PATH").unwrap());
    let in_table = page.lines().filter_map(|line| line.split_once("| `")?.1.strip_suffix("` |"));

    let mut printed = String::new();
    for script in blocks(&page, "```sh\n").chain(in_table.filter(|_| with_table)) {
        let run = Run::of(folder.tool("sh", "-ec").arg(script).env("PATH", &path));
        assert_eq!(run.status, Some(script.contains("# fails").into()), "{script}\n{run:#?}");
        printed += &run.stdout;
    }
    printed
}

#[test]
#[ignore = "its proof takes a minute; `make test-sweeps` runs it"]
fn its_further_commands_work() {
    has(&follow(true), &["sd480: proved", "module sd480"]);
}

#[test]
fn it_goes_from_a_bundled_description_to_a_pass() {
    let (page, printed) = (project_file("docs/tutorial-description.md"), follow(false));
    let one_line = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    let shown = one_line(blocks(&page, "```text\n").next().unwrap());
    has(&one_line(&printed), &[&shown, "sd480: passed"]);
}
