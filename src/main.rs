//! The `throughput-lab` command.

fn main() -> std::process::ExitCode {
    throughput_lab::run_command_line()
}
