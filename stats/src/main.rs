//! The `hashaudit` command.

fn main() -> std::process::ExitCode {
    hashaudit::cli::main()
}
