fn main() -> std::process::ExitCode {
    sculpt_radio::relay::main()
}
