fn main() -> std::process::ExitCode {
    packcert::command_main()
}
