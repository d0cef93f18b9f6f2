use clap::CommandFactory;
use clap_complete::Shell;

use super::{Command, Exit, terminal};

const EXAMPLES: &str = "Examples:
  source <(throughput-lab completions bash)
  throughput-lab completions zsh > ~/.zfunc/_throughput-lab
  throughput-lab completions fish > ~/.config/fish/completions/throughput-lab.fish";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The shell that will run the script
    shell: Shell,
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    // The generator panics on a closed pipe, so it writes to memory.
    let (mut command, mut script) = (Command::command(), Vec::new());
    let name = command.get_name().to_string();
    clap_complete::generate(args.shell, &mut command, name, &mut script);
    terminal::print_with(|out| out.write_all(&script))?;
    Ok(Exit::Done)
}
