//! Help, and output that cannot be written.

use std::process::{Command, Stdio};

use crate::support::{BINARY, Folder};

fn folder() -> Folder {
    Folder::with(&[("war.csv", &"0,0,1\n".repeat(3)), ("wrong.json", r#"{"assignment": [0, 0, 0]}"#)])
}

#[test]
fn every_command_has_an_example_a_completion_and_a_row_in_the_manual() {
    let folder = folder();
    let (help, script) = (folder.run("--help").exits(0).out, folder.run("completions bash").exits(0).out);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(commands.contains(&"verify"));
    for command in commands.into_iter().filter(|command| !["", "help"].contains(command)) {
        let help = folder.run(&format!("{command} --help")).exits(0).out;
        assert!(
            help.split_once("Example").is_some_and(|(_, rest)| rest.contains(&format!("lapcheck {command}"))),
            "{command}"
        );
        assert!(
            script.contains(command) && include_str!("../../docs/commands.md").contains(&format!("| `{command}")),
            "{command}"
        );
    }
    folder.run("").exits(2);
}

#[test]
fn no_color_turns_colour_off() {
    let coloured = |variables: &[&str]| {
        let mut command = Command::new(BINARY);
        command.arg("--help").env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stdout.contains(&0x1b)
    };
    assert!(coloured(&["CLICOLOR_FORCE"]) && !coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_verdict() {
    let folder = folder();
    for (arguments, code) in
        [("trace war.csv --alpha 1000000", 0), ("check war.csv wrong.json", 1), ("verify war.csv", 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(BINARY);
        command.current_dir(folder.path("")).args(arguments.split(' '));
        assert_eq!(command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap().code(), Some(code));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_never_a_pass() {
    let folder = folder();
    for arguments in ["trace war.csv", "solve war.csv --json", "verify war.csv"] {
        let mut command = Command::new(BINARY);
        command.current_dir(folder.path("")).args(arguments.split(' ')).stderr(Stdio::piped());
        let output = command.stdout(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("standard output: No space left"));
    }
    folder.run("trace war.csv --out /dev/full").exits(2).notes("/dev/full: No space left");
}

#[test]
fn a_result_that_cannot_be_finished_leaves_the_old_file_whole() {
    let folder = folder();
    folder.write("t.jsonl", "the old trace");
    folder.run("trace war.csv --alpha 100000 --max-steps 5000 --out t.jsonl").exits(3);
    assert_eq!(folder.read("t.jsonl"), "the old trace");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 3);
    folder.run("verify war.csv --html absent/page.html").exits(2).notes("absent/page.html: ");
}
