//! Follows the tutorial, command by command.

use std::path::Path;

use crate::support::{Folder, LCDCOSIM, Run, has, project_file};

fn blocks<'a>(page: &'a str, fence: &str) -> impl Iterator<Item = &'a str> {
    page.split(fence).skip(1).map(|rest| rest.split("```").next().unwrap())
}

#[test]
fn it_goes_from_a_bundled_description_to_a_pass() {
    let (page, folder) = (project_file("docs/tutorial-description.md"), Folder::new());
    let design = "tests/descriptions/relatives/sd480.sv";
    folder.write(design, project_file(design));
    let bin = Path::new(LCDCOSIM).parent().unwrap().display();
    let path = format!("{bin}:{}", std::env::var("PATH").unwrap());
    let in_table = page.lines().filter_map(|line| line.split_once("| `")?.1.strip_suffix("` |"));

    let mut printed = String::new();
    for script in blocks(&page, "```sh\n").chain(in_table) {
        let run = Run::of(folder.tool("sh", "-ec").arg(script).env("PATH", &path));
        assert_eq!(run.status, Some(script.contains("# fails").into()), "{script}\n{run:#?}");
        printed += &run.stdout;
    }
    let one_line = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    let shown = one_line(blocks(&page, "```text\n").next().unwrap());
    has(&one_line(&printed), &[&shown, "sd480: passed", "sd480: proved", "module sd480"]);
}
