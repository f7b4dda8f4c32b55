//! The variables of `make verify`, in a checkout whose path has a space.

use crate::support::{Folder, LCDCOSIM, Run, design, project_file};

/// The makefiles and the tests' RTL, with the command already built.
fn checkout() -> Folder {
    let folder = Folder::with("t6l79");
    for file in ["Makefile", "mk/tools.mk", "mk/verify.mk"] {
        folder.write(file, project_file(file));
    }
    std::fs::create_dir(folder.path("build")).unwrap();
    let scripts = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts");
    for (target, link) in [(LCDCOSIM, "build/lcdcosim"), (scripts, "scripts")] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    folder
}

fn make(folder: &Folder, variables: &str) -> Run {
    let fixed = "--silent --old-file build/lcdcosim verify CHIP=t6l79 CASES=2 ARGS=--json";
    let mut command = folder.tool("make", &format!("{fixed} {variables}"));
    Run::of(command.env_remove("MAKEFLAGS").env_remove("MAKELEVEL").env("NO_INSTALL", "1"))
}

#[test]
fn variables_reach_the_command() {
    let result = make(&checkout(), "SEED=42 STIMULUS=legal CASCADE=2 JOBS=1 SOAK=1").passed();
    assert_eq!([&result["seed"], &result["cases"], &result["cascade"]], [42, 2, 2]);
    assert_eq!((&result["stimulus"], &result["soak"]), (&"legal".into(), &true.into()));
}

#[test]
fn rtl_is_a_path_with_spaces_or_several_files_or_a_list() {
    let folder = checkout();
    folder.write("it's my désign.v", design("t6l79"));
    folder.write("spare.v", "module spare; endmodule");
    folder.write("my list.f", "t6l79.v\nspare.v\n");
    for rtl in ["\"it's my désign.v\"", "'t6l79.v spare.v'", "'t6*.v sp*.v'", "'my list.f'"] {
        folder.plant("none");
        make(&folder, &format!("RTL={rtl}")).passed();
        folder.plant("port_5_not_inverted");
        let run = make(&folder, &format!("RTL={rtl} OUT='my out'"));
        assert_eq!(run.status, Some(2), "make's own status for a failed recipe");
        assert!(run.json()["failure"]["case"].as_str().unwrap().starts_with("my out/"));
    }
    make(&folder, "RTL=lost.v").refused(&["cannot read lost.v"]);
}

#[test]
fn no_install_turns_a_missing_tool_into_advice() {
    make(&checkout(), "VERILATOR=no-such-tool")
        .refused(&["NO_INSTALL", "apt-get install verilator"]);
}
