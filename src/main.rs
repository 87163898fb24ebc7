fn main() -> std::process::ExitCode {
    tdes::run_command_line()
}
