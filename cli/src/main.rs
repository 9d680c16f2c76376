//! The `restwright` command.

fn main() -> std::process::ExitCode {
    restwright_cli::__main()
}
