//! A cached build is never stale, and never damaged by another run.

use std::fs::{File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::time::UNIX_EPOCH;

use rustix::process::Signal;

use crate::support::{Folder, Run, design, edited, project_file, wait_until};

/// Edits a file and keeps its size and time.
fn edit_unseen(folder: &Folder, name: &str, from: &str, to: &str) {
    assert_eq!(from.len(), to.len());
    let time = folder.path(name).metadata().unwrap().modified().unwrap();
    folder.write(name, edited(&folder.read(name), from, to));
    File::open(folder.path(name)).unwrap().set_modified(time).unwrap();
}

fn write_script(folder: &Folder, name: &str, body: &str) {
    // Another thread's fork could hold a file that this process wrote open, and so busy.
    folder.write("script.txt", format!("#!/bin/sh\n{body}\n"));
    assert_eq!(Run::of(&mut folder.tool("cp", &format!("script.txt {name}"))).status, Some(0));
    std::fs::set_permissions(folder.path(name), Permissions::from_mode(0o755)).unwrap();
    File::open(folder.path(name)).unwrap().set_modified(UNIX_EPOCH).unwrap();
}

#[test]
fn every_change_of_the_sources_is_built() {
    let folder = Folder::new();
    folder.write(
        "src/top.v",
        edited(&design("jbt6l77"), "endmodule", "`ifdef BAD\n! `endif\nendmodule"),
    );
    folder.write("late/fault.vh", project_file("tests/verify/rtl/fault.vh"));
    folder.write("early/other.vh", "");
    let verify =
        |more: &str| folder.verify(&format!("jbt6l77 --rtl src/top.v -I early -I late {more}"));
    verify("").passed();
    assert!(!verify("").built());

    // A change that cannot compile shows at little cost that the old build was not used.
    verify("-D BAD").refused(&["src/top.v:", "syntax error"]);
    edit_unseen(&folder, "late/fault.vh", "fault = 0;", "fault = ?;");
    verify("").refused(&["late/fault.vh:9:"]);
    edit_unseen(&folder, "late/fault.vh", "fault = ?;", "fault = 0;");
    folder.write("early/fault.vh", "!");
    verify("").refused(&["early/fault.vh:1:"]);
    folder.remove("early/fault.vh");
    assert!(!verify("").built());

    edit_unseen(&folder, "src/top.v", "left <= #1 80", "left <= #1 79");
    assert_eq!(verify("").failed()["port"], "shift_q");
    edit_unseen(&folder, "src/top.v", "left <= #1 79", "left <= #1 80");
    verify("").passed();
}

#[test]
fn a_new_cache_survives_ended_builds_and_two_at_once_and_notices_new_tools() {
    let folder = Folder::with("jbt6l77");
    let compiler = r#"[ "$1" = --version ] && echo version 1 && exit
[ -e hang ] || exec g++ "$@"
for output; do :; done
echo half a file > "$output"
touch "$TMPDIR/half" hung
while [ -e hang ]; do sleep 0.1; done
exit 1"#;
    let verilator = r#"[ "$1" = -V ] && echo version 1
exec verilator "$@""#;
    std::fs::create_dir(folder.path("tmp")).unwrap();
    write_script(&folder, "cxx", compiler);
    write_script(&folder, "vlt", verilator);
    let start = || {
        let mut command = folder.command("verify jbt6l77 --rtl jbt6l77.v --cases 2 --json");
        command.env("LCDCOSIM_CACHE", folder.path("my caché")).env("TMPDIR", folder.path("tmp"));
        command.env("CXX", folder.path("cxx")).env("VERILATOR", folder.path("vlt")).spawn().unwrap()
    };
    let finish = |child: std::process::Child| Run::from(child.wait_with_output().unwrap());
    let end_a_build = |signal| {
        folder.write("hang", "");
        let _ = std::fs::remove_file(folder.path("hung"));
        let mut child = start();
        wait_until("the compiler runs", || {
            assert_eq!(child.try_wait().unwrap(), None, "nothing was built");
            folder.path("hung").exists()
        });
        Run::ended_by(signal, child)
    };

    end_a_build(Signal::INT).refused(&["interrupted"]);
    folder.is_left_by_every_process();
    end_a_build(Signal::KILL);
    folder.is_left_by_every_process();
    let cached = || {
        let files = std::fs::read_dir(folder.path("my caché/lcdcosim-builds")).unwrap();
        files.map(|file| file.unwrap().path())
    };
    assert_eq!(std::fs::read_dir(folder.path("tmp")).unwrap().count(), 0);
    assert!(!cached().any(|file| file.to_string_lossy().contains("/scratch-")));
    folder.remove("hang");

    let runs = [start(), start()].map(finish);
    assert!(runs.iter().all(|run| run.passed()["chip"] == "jbt6l77"));
    assert_eq!(runs.iter().filter(|run| run.built()).count(), 1);

    let mut cut = 0;
    for file in cached().flat_map(|file| [file.join("prelude.h.gch"), file]) {
        let is_cut =
            ["hooks.o", ".gch", ".so"].iter().any(|end| file.to_string_lossy().ends_with(end));
        if let Some(file) = is_cut.then(|| File::options().write(true).open(file).ok()).flatten() {
            file.set_len(file.metadata().unwrap().len() / 2).unwrap();
            cut += 1;
        }
    }
    let rebuilt = finish(start());
    assert!(cut == 3 && rebuilt.built() && rebuilt.passed().is_object());

    for (name, script) in [("cxx", compiler), ("vlt", verilator)] {
        write_script(&folder, name, &edited(script, "version 1", "version 2"));
        assert!(end_a_build(Signal::INT).built());
        write_script(&folder, name, script);
        let again = finish(start());
        assert!(again.passed().is_object() && !again.built());
    }
}
