fn main() -> std::process::ExitCode {
    sculpt_robot::process::main()
}
