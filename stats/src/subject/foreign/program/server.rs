//! One running copy of the program, and the exchange of a request for its reply.

use super::protocol::{Reply, Request, Rubbish};
use crate::subject::foreign::waiting::{Stopwatch, ready};
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// The bytes of standard error that are kept.
const TAIL: usize = 2048;

/// How long a program may take to exit once a stream has closed.
const FAREWELL: Duration = Duration::from_millis(500);

/// Why a request got no reply.
pub(super) enum Fault {
    /// The program closed its output, and perhaps ended.
    Ended(Option<ExitStatus>),
    Hung,
    Rubbish(Rubbish),
    Broken(io::Error),
    /// Nobody wants the reply any more.
    Abandoned,
}

/// A process group of its own, which the terminal's Ctrl-C does not reach and which cannot outlive us.
///
/// Its leader is a shell that waits for a pipe from this process to close, and then kills the group. That works even
/// if this process is killed outright.
struct Group(Child);

impl Group {
    fn new() -> io::Result<Self> {
        let mut leader = shell("trap '' HUP INT TERM; read line; kill -s KILL 0");
        leader.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).process_group(0).spawn().map(Self)
    }

    fn id(&self) -> libc::pid_t {
        self.0.id() as libc::pid_t
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // SAFETY: this touches no memory, and the id is the group's until we have waited for its leader.
        unsafe { libc::killpg(self.id(), libc::SIGKILL) };
        let _ = self.0.wait();
    }
}

fn shell(script: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", script]);
    command
}

pub(super) struct Server {
    process: Child,
    _group: Group,
    input: Option<PipeWriter>,
    /// While we hold the other end too, writing to a dead program raises no `SIGPIPE`.
    _unread: PipeReader,
    output: PipeReader,
    errors: Option<PipeReader>,
    tail: Vec<u8>,
    text: Vec<u8>,
    buffer: Vec<u8>,
    reply: Reply,
    /// The longest that a good reply has taken; the first includes starting up.
    pub(super) slowest: Option<Duration>,
}

impl Server {
    pub(super) fn start(command: &str, bits: u32) -> io::Result<Self> {
        let ((unread, input), (output, stdout), (errors, stderr)) = (io::pipe()?, io::pipe()?, io::pipe()?);
        // SAFETY: the descriptor is open, and this command takes one integer.
        if unsafe { libc::fcntl(input.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) } == -1 {
            return Err(io::Error::last_os_error());
        }
        let group = Group::new()?;
        let process = shell(command)
            .stdin(unread.try_clone()?)
            .stdout(stdout)
            .stderr(stderr)
            .process_group(group.id())
            .spawn()?;
        Ok(Self {
            process,
            _group: group,
            input: Some(input),
            _unread: unread,
            output,
            errors: Some(errors),
            tail: Vec::new(),
            text: Vec::new(),
            buffer: vec![0; 1 << 16],
            reply: Reply::new(bits),
            slowest: None,
        })
    }

    /// The values that `request` asks for. It writes and reads at once, so no pipe can fill and stall both sides.
    pub(super) fn ask(
        &mut self,
        request: Request<'_>,
        timeout: Duration,
        abandon: &dyn Fn() -> bool,
    ) -> Result<&[u128], Fault> {
        request.encode(&mut self.text);
        self.reply.expect(request.len());
        let (mut clock, mut last_answer, mut sent) = (Stopwatch::start(), Duration::ZERO, 0);
        loop {
            if abandon() {
                return Err(Fault::Abandoned);
            }
            sent += self.send(sent).map_err(Fault::Broken)?;
            let [readable, complaining, _] = ready([
                (Some(self.output.as_fd()), libc::POLLIN),
                (self.errors.as_ref().map(AsFd::as_fd), libc::POLLIN),
                (self.input.as_ref().filter(|_| sent < self.text.len()).map(AsFd::as_fd), libc::POLLOUT),
            ]);
            if complaining {
                self.read_errors();
            }
            let (now, answered) = (clock.elapsed(), self.reply.values.len());
            if !readable {
                // Something that it started may hold the pipe open.
                if let Ok(Some(status)) = self.process.try_wait()
                    && ready([(Some(self.output.as_fd()), libc::POLLIN)]) == [false]
                {
                    return Err(Fault::Ended(Some(status)));
                }
            } else if self.receive()? {
                if sent < self.text.len() {
                    return Err(Fault::Broken(io::Error::other("it answered before it had read the request")));
                }
                self.slowest = self.slowest.max(Some(now));
                return Ok(&self.reply.values);
            }
            if self.reply.values.len() > answered {
                last_answer = now;
            } else if now - last_answer >= timeout {
                return Err(Fault::Hung);
            }
        }
    }

    /// How many values of the last reply were good.
    pub(super) fn answered(&self) -> usize {
        self.reply.values.len()
    }

    /// Kills the program, and returns the end of what it wrote to standard error.
    pub(super) fn last_words(mut self) -> Vec<u8> {
        // A full pipe takes one read; a program that keeps on writing is cut off.
        for _ in 0..4 {
            if self.errors.as_ref().is_some_and(|errors| ready([(Some(errors.as_fd()), libc::POLLIN)]) == [true]) {
                self.read_errors();
            }
        }
        std::mem::take(&mut self.tail)
    }

    /// Gives healthy programs a moment to see their input end and tidy up.
    pub(super) fn dismiss(mut servers: Vec<Self>) {
        servers.iter_mut().for_each(|server| server.input = None);
        let deadline = Instant::now() + FAREWELL;
        for mut server in servers {
            server.status_by(deadline);
        }
    }

    fn send(&mut self, sent: usize) -> io::Result<usize> {
        let Some(input) = self.input.as_mut().filter(|_| sent < self.text.len()) else { return Ok(0) };
        match input.write(&self.text[sent..]) {
            Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => Ok(0),
            written => written,
        }
    }

    /// Reads what has arrived, and says whether the reply is complete.
    fn receive(&mut self) -> Result<bool, Fault> {
        match self.output.read(&mut self.buffer) {
            Ok(0) => Err(Fault::Ended(self.status_by(Instant::now() + FAREWELL))),
            Ok(len) => self.reply.feed(&self.buffer[..len]).map_err(Fault::Rubbish),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(false),
            Err(error) => Err(Fault::Broken(error)),
        }
    }

    fn read_errors(&mut self) {
        match self.errors.as_mut().map(|errors| errors.read(&mut self.buffer)) {
            Some(Ok(len @ 1..)) => {
                self.tail.extend_from_slice(&self.buffer[..len]);
                self.tail.drain(..self.tail.len().saturating_sub(TAIL));
            }
            _ => self.errors = None,
        }
    }

    fn status_by(&mut self, deadline: Instant) -> Option<ExitStatus> {
        loop {
            match self.process.try_wait() {
                Ok(None) if Instant::now() < deadline => std::thread::sleep(Duration::from_millis(2)),
                status => return status.ok().flatten(),
            }
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // It may have left the group, which dies next.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
