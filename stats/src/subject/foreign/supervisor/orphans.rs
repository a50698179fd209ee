//! Ending the processes that foreign code started and left behind. Only Linux lets us find them all.

use libc::pid_t;
use std::fs;

pub(super) struct Orphans {
    /// Children from before the command began, such as the shell's `>(tee log)`.
    inherited: Vec<pid_t>,
}

impl Orphans {
    /// Makes this process the parent of every descendant that loses its own.
    pub(super) fn adopt() -> Self {
        #[cfg(target_os = "linux")]
        // SAFETY: this option takes one integer and touches no memory.
        unsafe {
            libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong);
        }
        Self { inherited: children() }
    }

    pub(super) fn kill(mut self) {
        // Each death hands us the next generation.
        while let Some(child) = children().into_iter().find(|child| !self.inherited.contains(child)) {
            // SAFETY: neither call touches memory, and a child's id is ours until we have waited for it.
            let ended = unsafe {
                libc::kill(child, libc::SIGKILL) == 0 && libc::waitpid(child, std::ptr::null_mut(), 0) == child
            };
            if !ended {
                self.inherited.push(child);
            }
        }
    }
}

fn children() -> Vec<pid_t> {
    let child = |entry: fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        // The parent is the second field after the name, which may hold anything.
        let parent: u32 = String::from_utf8_lossy(&stat).rsplit_once(')')?.1.split_whitespace().nth(1)?.parse().ok()?;
        (parent == std::process::id()).then_some(id)
    };
    fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(child).collect()
}
