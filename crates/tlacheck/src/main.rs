//! The `tlacheck` command.

use tlacheck_checker::platform::HugePageAllocator;

#[global_allocator]
static ALLOCATOR: HugePageAllocator = HugePageAllocator;

fn main() -> std::process::ExitCode {
    HugePageAllocator::keep_small_blocks();
    tlacheck::run_command()
}
