use super::Folder;

#[test]
fn each_shell_gets_a_script_that_knows_the_flags() {
    let folder = Folder::with_jobs("");
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        folder.run(&format!("completions {shell}")).prints("throughput-lab").prints("exact-leaves");
    }
    folder.run("completions cmd").refuses("bash");
}

#[test]
fn each_help_has_an_example() {
    for command in ["solve", "verify", "completions"] {
        let help = Folder::with_jobs("").run(&format!("{command} --help"));
        assert!(help.out.split_once("Examples:").unwrap().1.contains(&format!("throughput-lab {command} ")));
    }
}
