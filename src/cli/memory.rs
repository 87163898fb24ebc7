//! How much memory the process may use.

use std::fs;
use std::path::Path;

use sysinfo::{MemoryRefreshKind, System};

/// Most of what the machine and the control group have to spare.
pub fn default_limit() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let spare =
        available().into_iter().chain(spare_in_groups(&groups, Path::new("/sys/fs/cgroup")));
    spare.min().map(|bytes| bytes / 5 * 4)
}

fn available() -> Option<u64> {
    // On Linux sysinfo would also read the statistics of every core, at every start.
    if let Ok(table) = fs::read_to_string("/proc/meminfo") {
        let row = table.lines().find_map(|row| row.strip_prefix("MemAvailable:"))?;
        return Some(row.trim_end_matches("kB").trim().parse::<u64>().ok()? << 10);
    }
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    Some(system.available_memory()).filter(|&bytes| bytes > 0)
}

/// The resident memory that fits under `ulimit -v`, once the threads have their stacks.
pub fn address_space_limit() -> Option<u64> {
    let (most, stats) = (address_space()?, memory_stats::memory_stats()?);
    // A growing vector reserves up to twice what it holds.
    let spare = most.saturating_sub(stats.virtual_mem) / 5 * 2;
    Some((stats.physical_mem + spare) as u64)
}

/// glibc reserves 64 MB of addresses for each thread, which `ulimit -v` would count as used.
/// Call this before any thread starts.
pub fn save_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if address_space().is_some() {
        // SAFETY: this only sets a parameter of the allocator.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

#[cfg(unix)]
fn address_space() -> Option<usize> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the pointer is to a live value of the right type.
    let known = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0;
    (known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
}

#[cfg(not(unix))]
fn address_space() -> Option<usize> {
    None
}

/// The least room in any control group that holds this process. File caches give way, so only
/// anonymous memory counts as used.
fn spare_in_groups(membership: &str, root: &Path) -> Option<u64> {
    let hierarchies =
        membership.lines().filter_map(|line| match line.split_once(':')?.1.split_once(':')? {
            ("", group) => Some((root.to_owned(), group, "memory.max", "anon ")),
            ("memory", group) => {
                Some((root.join("memory"), group, "memory.limit_in_bytes", "total_rss "))
            }
            _ => None,
        });
    let spare = hierarchies.flat_map(|(mount, group, limit_file, used_key)| {
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(move |group| {
            let read = |name| fs::read_to_string(mount.join(group).join(name)).ok();
            // "No limit" is `max` in version 2, and a huge number in version 1.
            let limit = read(limit_file)?.trim().parse().ok().filter(|&n: &u64| n < 1 << 60)?;
            let statistics = read("memory.stat").unwrap_or_default();
            let used = statistics.lines().find_map(|row| row.strip_prefix(used_key)?.parse().ok());
            Some(limit.saturating_sub(used.unwrap_or(0)))
        })
    });
    spare.min()
}

#[cfg(test)]
mod tests {
    use super::{default_limit, fs, spare_in_groups};

    #[test]
    fn there_is_a_limit_without_asking_for_one() {
        assert!(default_limit().is_some_and(|bytes| bytes > 1 << 20));
    }

    #[test]
    fn the_tightest_enclosing_group_decides() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("jobs/memory.max", "1000\n"),
            ("jobs/memory.stat", "file 500\nanon 300\n"),
            ("jobs/one/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/old/memory.limit_in_bytes", "400\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        assert_eq!(spare_in_groups("0::/jobs/one\n", root.path()), Some(700));
        assert_eq!(spare_in_groups("4:memory:/old\n1:cpu:/\n", root.path()), Some(400));
        assert_eq!(spare_in_groups("4:memory:/\n0::/\n", root.path()), None);
    }
}
