//! All that differs between operating systems and processors.

mod allocator;

use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::AtomicU64;

use memmap2::{Mmap, MmapMut};

pub use self::allocator::HugePageAllocator;

#[cfg(target_endian = "big")]
compile_error!("checkpoints hold arrays as they lie in memory, which must be little-endian");

pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// The bytes of memory in the machine.
pub(crate) fn physical_memory() -> Option<u64> {
    system::physical_memory()
}

/// The tightest limit that a cgroup or `ulimit -d` puts on the memory of this process.
pub(crate) fn memory_limit() -> Option<u64> {
    let membership = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    cgroup_limit(Path::new("/sys/fs/cgroup"), &membership).into_iter().chain(system::data_limit()).min()
}

/// The limit that `ulimit -v` puts on all the mappings of this process.
pub(crate) fn address_space_limit() -> Option<u64> {
    system::address_space_limit()
}

/// The width of the terminal, if standard output is one.
pub fn terminal_columns() -> Option<usize> {
    system::terminal_columns()
}

/// Each line of `membership` is `id:controllers:path`. A limit on an enclosing group binds too.
fn cgroup_limit(root: &Path, membership: &str) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .filter_map(|group| std::fs::read_to_string(mount.join(group).join(file)).ok())
            .filter_map(|text| text.trim().parse::<u64>().ok())
            .min()
    };
    membership.lines().filter_map(limit_of).min()
}

/// Starts to bring `item` into the processor's cache.
#[inline(always)]
pub(crate) fn prefetch<T>(item: &T) {
    let address: *const T = item;
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is only a hint, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch is only a hint, and changes neither registers nor memory.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// Asks for huge pages, which spare random accesses most of their address translation.
pub(crate) fn advise_huge_pages(memory: &MmapMut) {
    #[cfg(target_os = "linux")]
    let _ = memory.advise(memmap2::Advice::HugePage);
    let _ = memory;
}

/// Gets all pages at once. One that is read before it is written would fault twice, and the second
/// time interrupt every other worker. The words should start at a page.
pub(crate) fn populate(words: &[AtomicU64]) {
    #[cfg(target_os = "linux")]
    // SAFETY: the advice changes no contents, and the memory is writable.
    unsafe {
        libc::madvise(words.as_ptr().cast_mut().cast(), size_of_val(words), libc::MADV_POPULATE_WRITE);
    }
    let _ = words;
}

/// How a mapped file is about to be read.
#[derive(Clone, Debug)]
pub(crate) enum Access {
    Random,
    Sequential,
    /// These bytes will be needed, so reading them should start now.
    Soon(Range<usize>),
}

pub(crate) fn advise(map: &Mmap, access: Access) {
    system::advise(map, access);
}

/// Makes the creation, renaming and removal of the files in `folder` survive a loss of power.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    system::sync_folder(folder)
}

/// Makes a write past `ulimit -f` return an error instead of killing the process.
pub(crate) fn survive_file_size_limit() {
    system::survive_file_size_limit();
}

#[cfg(unix)]
mod system {
    use std::fs::File;
    use std::io::{self, ErrorKind};
    use std::path::Path;

    use memmap2::{Advice, Mmap};

    use super::Access;

    pub(super) fn physical_memory() -> Option<u64> {
        // SAFETY: `sysconf` only reads a setting.
        let setting = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
        setting(libc::_SC_PHYS_PAGES)?.checked_mul(setting(libc::_SC_PAGESIZE)?)
    }

    pub(super) fn data_limit() -> Option<u64> {
        limit_on(libc::RLIMIT_DATA as _)
    }

    pub(super) fn address_space_limit() -> Option<u64> {
        limit_on(libc::RLIMIT_AS as _)
    }

    pub(super) fn terminal_columns() -> Option<usize> {
        let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: `size` is valid for the call to write to, and is what this request writes.
        let known = unsafe { libc::ioctl(libc::STDOUT_FILENO, libc::TIOCGWINSZ, &mut size) } == 0;
        (known && size.ws_col > 0).then_some(size.ws_col.into())
    }

    fn limit_on(resource: u8) -> Option<u64> {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is valid for the call to write to.
        let known = unsafe { libc::getrlimit(resource.into(), &mut limit) } == 0;
        (known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as _)
    }

    pub(super) fn advise(map: &Mmap, access: Access) {
        // Advice that is not taken costs only time.
        let _ = match access {
            Access::Random => map.advise(Advice::Random),
            Access::Sequential => map.advise(Advice::Sequential),
            Access::Soon(bytes) => map.advise_range(Advice::WillNeed, bytes.start, bytes.len()),
        };
    }

    pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
        match File::open(folder)?.sync_all() {
            // Some network file systems have no such operation.
            Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
            result => result,
        }
    }

    pub(super) fn survive_file_size_limit() {
        // SAFETY: all zeros is a valid `sigaction`, and ignoring a signal installs no code.
        unsafe {
            let mut current: libc::sigaction = std::mem::zeroed();
            libc::sigaction(libc::SIGXFSZ, std::ptr::null(), &mut current);
            if current.sa_sigaction == libc::SIG_DFL {
                libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
            }
        }
    }
}

#[cfg(windows)]
mod system {
    use std::io;
    use std::path::Path;

    use memmap2::Mmap;
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

    use super::Access;

    pub(super) fn physical_memory() -> Option<u64> {
        let mut status =
            MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
        // SAFETY: `status` is valid for the call to write to, and states its own size.
        (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status.ullTotalPhys)
    }

    pub(super) fn data_limit() -> Option<u64> {
        None
    }

    pub(super) fn address_space_limit() -> Option<u64> {
        None
    }

    pub(super) fn terminal_columns() -> Option<usize> {
        None
    }

    pub(super) fn advise(map: &Mmap, access: Access) {
        if let Access::Soon(bytes) = access {
            super::prefetch(&map[bytes.start]);
        }
    }

    /// NTFS journals changes to folders in order, and has no call to flush one.
    pub(super) fn sync_folder(_: &Path) -> io::Result<()> {
        Ok(())
    }

    pub(super) fn survive_file_size_limit() {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_enclosing_cgroup_binds() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("outer/memory.max", "1000\n"),
            ("outer/inner/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "700\n"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        assert_eq!(cgroup_limit(root.path(), "0::/outer/inner\n"), Some(1000));
        assert_eq!(cgroup_limit(root.path(), "3:cpu:/outer\n4:memory:/hidden\n"), Some(700));
        assert_eq!(cgroup_limit(root.path(), "0::/\n"), None);
    }
}
