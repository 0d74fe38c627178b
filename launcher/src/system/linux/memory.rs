//! What Linux says of the memory that is left.

use std::path::Path;

use rustix::process::{Resource, getrlimit};

use crate::system::FreeMemory;

/// Where a version of cgroups keeps its memory controller, and what it calls the figures.
struct Cgroups {
    controller: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The files that are cached, which the kernel gives up before it refuses anything.
    cache: [&'static str; 2],
}

const CGROUPS: [Cgroups; 2] = [
    Cgroups {
        controller: "",
        limit: "memory.max",
        usage: "memory.current",
        cache: ["active_file", "inactive_file"],
    },
    Cgroups {
        controller: "memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_active_file", "total_inactive_file"],
    },
];

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap_or_default()
}

/// The number on the line that begins with this word.
fn figure(text: &str, name: &str) -> Option<u64> {
    let mut lines = text.lines().map(str::split_whitespace);
    lines.find_map(|mut words| (words.next()? == name).then(|| words.next()?.parse().ok())?)
}

/// Under the limits that hold for each process by itself.
pub(crate) fn free_to_process() -> impl Iterator<Item = FreeMemory> {
    let limits =
        [(Resource::As, "VmSize:", "raise `ulimit -v`"), (Resource::Data, "VmData:", "raise `ulimit -d`")];
    limits.into_iter().filter_map(|(resource, name, remedy)| {
        let limit = getrlimit(resource).current?;
        let used = figure(&read("/proc/self/status"), name).unwrap_or(0) << 10;
        Some(FreeMemory { bytes: limit.saturating_sub(used), remedy })
    })
}

/// Under the limits that the launcher shares with its children.
pub(crate) fn free_to_all() -> impl Iterator<Item = FreeMemory> {
    let machine = read("/proc/meminfo");
    let swap = figure(&machine, "SwapFree:").unwrap_or(0) << 10;
    let in_machine = figure(&machine, "MemAvailable:").map(|kib| kib << 10);
    let in_cgroup = free_in_cgroups(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup"));
    [
        (in_machine, "close other programs or use a larger machine"),
        (in_cgroup, "raise the memory limit of this container or cgroup"),
    ]
    .into_iter()
    .filter_map(move |(bytes, remedy)| Some(FreeMemory { bytes: bytes?.saturating_add(swap), remedy }))
}

/// The least that is left in any of these groups, or in a group above one.
fn free_in_cgroups(memberships: &str, mount: &Path) -> Option<u64> {
    let free_in = |line: &str| {
        let (controller, group) = line.split_once(':')?.1.split_once(":/")?;
        let names = CGROUPS.iter().find(|names| names.controller == controller)?;
        let free = |group: &Path| {
            let file = |name| read(mount.join(controller).join(group).join(name));
            let [limit, usage] = [names.limit, names.usage].map(|name| file(name).trim().parse::<u64>().ok());
            let limit = limit?;
            let usage = usage?;
            let stat = file("memory.stat");
            let cache = names.cache.iter().filter_map(|name| figure(&stat, name)).sum();
            Some(limit.saturating_sub(usage.saturating_sub(cache)))
        };
        Path::new(group).ancestors().filter_map(free).min()
    };
    memberships.lines().filter_map(free_in).min()
}

#[test]
fn the_tightest_cgroup_counts_and_its_cache_is_free() {
    let mount = tempfile::tempdir().unwrap();
    for (file, text) in [
        ("a/b/memory.max", "max\n"),
        ("a/b/memory.current", "10\n"),
        ("a/memory.max", "1000\n"),
        ("a/memory.current", "900\n"),
        ("a/memory.stat", "anon 600\ninactive_file 200\nactive_file 100\n"),
        ("memory/memory.limit_in_bytes", "500\n"),
        ("memory/memory.usage_in_bytes", "450\n"),
        ("memory/memory.stat", "inactive_file 1\ntotal_inactive_file 20\n"),
    ] {
        let path = mount.path().join(file);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let free = |memberships| free_in_cgroups(memberships, mount.path());
    assert_eq!(free("0::/a/b\n"), Some(400));
    // A container sees its own group at the mount, under whatever name the host gave it.
    assert_eq!(free("8:pids:/a\n4:memory:/docker/1\n0::/\n"), Some(70));
    assert_eq!(free("0::/c\n"), None);
}
