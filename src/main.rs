fn main() -> std::process::ExitCode {
    parapulse::command()
}
