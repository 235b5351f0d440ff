//! One running program: started in a group of its own, watched, and killed with all that it started.

use std::fs::File;
use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::memory;
use crate::{Stop, lock};

/// The longest line that a live program may answer with. A tree takes about ten bytes for each byte
/// of its text.
pub(super) const MAX_REPLY: u64 = 256 << 20;
/// How much of what a program says about one text is kept. The middle of anything longer is dropped,
/// since the cause of a crash comes first in some stack traces and last in others.
const MAX_SAID: usize = 64 << 10;
/// How often the limits are checked. A program can fill some tens of MiB in this time.
const TICK: Duration = Duration::from_millis(25);
/// A program that has closed its output is about to exit. It is first looked at again this soon.
const MOMENT: Duration = Duration::from_micros(50);

#[derive(Debug, Clone)]
pub(super) struct Limits {
    pub(super) time: Duration,
    pub(super) memory: u64,
    pub(super) stop: Stop,
}

/// How a program is talked to.
pub(super) enum Streams {
    /// It reads this file or nothing, and both its outputs are what it says.
    Input(Option<File>),
    /// It reads requests and writes replies, and standard error is what it says.
    Lines,
}

/// What ended a wait.
#[derive(Debug)]
pub(super) enum Ending {
    Replied(Vec<u8>),
    Exited(ExitStatus),
    TimedOut,
    OutOfMemory,
    /// A reply passed [`MAX_REPLY`].
    Flooded,
    Stopped,
}

#[derive(Debug)]
pub(super) struct Process {
    child: Child,
    /// Its status, once its group has been killed.
    status: Option<ExitStatus>,
    requests: Option<Sender<String>>,
    /// It is disconnected when the program closes its output.
    replies: Receiver<Ending>,
    said: Arc<Mutex<Vec<u8>>>,
    listener: JoinHandle<()>,
}

impl Process {
    pub(super) fn start(words: &[String], streams: Streams) -> io::Result<Process> {
        let (program, arguments) = words.split_first().ok_or(io::ErrorKind::NotFound)?;
        let (mut command, (heard, speech)) = (Command::new(program), io::pipe()?);
        match streams {
            Streams::Input(file) => {
                command.stdin(file.map_or(Stdio::null(), Stdio::from)).stdout(speech.try_clone()?)
            }
            Streams::Lines => command.stdin(Stdio::piped()).stdout(Stdio::piped()),
        };
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let (said, (replier, replies)) = (Arc::default(), mpsc::sync_channel(1));
        let (kept, open) = (Arc::clone(&said), replier.clone());
        let listener = thread::Builder::new().spawn(move || {
            listen(heard, &kept);
            drop(open);
        })?;
        let mut child = command.args(arguments).stderr(speech).spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let mut process = Process { child, status: None, requests: None, replies, said, listener };
        if let Some((mut input, output)) = pipes {
            // Both have a thread, since a program that hangs may neither read nor write.
            let (requests, queue) = mpsc::channel::<String>();
            let write = move || queue.iter().try_for_each(|line| input.write_all(line.as_bytes()));
            thread::Builder::new().spawn(write)?;
            thread::Builder::new().spawn(move || read_replies(output, &replier))?;
            process.requests = Some(requests);
        }
        Ok(process)
    }

    /// Writes `line` to a live program, and forgets what it said before.
    pub(super) fn send(&self, line: String) {
        lock(&self.said).clear();
        self.requests.as_ref().map(|requests| requests.send(line));
    }

    /// Waits for a reply, for the program to exit, or for a limit to be passed.
    pub(super) fn wait(&mut self, limits: &Limits) -> Ending {
        let (mut waited, mut pause) = (Duration::ZERO, MOMENT);
        loop {
            let started = Instant::now();
            match self.replies.recv_timeout(TICK) {
                Ok(ending) => return ending,
                Err(RecvTimeoutError::Timeout) => pause = TICK,
                Err(RecvTimeoutError::Disconnected) => thread::sleep(pause),
            }
            // A longer gap means that this process was suspended, which is not the program's fault.
            waited += started.elapsed().min(4 * TICK);
            if let Some(status) = self.has_exited().then(|| self.kill()).flatten() {
                return self.replies.recv_timeout(TICK).unwrap_or(Ending::Exited(status));
            } else if limits.stop.is_urgent() {
                return Ending::Stopped;
            } else if waited >= limits.time {
                return Ending::TimedOut;
            } else if pause == TICK && memory::resident(self.child.id()) > limits.memory {
                return Ending::OutOfMemory;
            }
            pause = TICK.min(pause * 2);
        }
    }

    /// Kills it, and gives what it said.
    pub(super) fn finish(mut self) -> String {
        self.kill();
        // A process that left the group could keep the pipe open for ever.
        let started = Instant::now();
        while !self.listener.is_finished() && started.elapsed() < 10 * TICK {
            thread::sleep(MOMENT);
        }
        String::from_utf8_lossy(&lock(&self.said)).into_owned()
    }

    /// The process is not reaped here, so its id still names its group when that is killed.
    #[cfg(unix)]
    fn has_exited(&mut self) -> bool {
        use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        waitid(WaitId::Pid(Pid::from_child(&self.child)), options)
            .is_ok_and(|found| found.is_some())
    }

    #[cfg(not(unix))]
    fn has_exited(&mut self) -> bool {
        self.child.try_wait().is_ok_and(|status| status.is_some())
    }

    fn kill(&mut self) -> Option<ExitStatus> {
        if self.status.is_none() {
            #[cfg(unix)]
            {
                use rustix::process::{Pid, Signal, kill_process_group};
                _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
            }
            _ = self.child.kill();
            self.status = self.child.wait().ok();
        }
        self.status
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

fn listen(mut pipe: PipeReader, said: &Mutex<Vec<u8>>) {
    let mut buffer = [0; 16 << 10];
    loop {
        match pipe.read(&mut buffer) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Ok(0) | Err(_) => return,
            Ok(count) => {
                let mut said = lock(said);
                said.extend(&buffer[..count]);
                let excess = said.len().saturating_sub(MAX_SAID);
                if excess > 0 {
                    said.drain(MAX_SAID / 2..MAX_SAID / 2 + excess);
                }
            }
        }
    }
}

fn read_replies(output: ChildStdout, replier: &SyncSender<Ending>) {
    let mut output = BufReader::with_capacity(64 << 10, output);
    loop {
        let mut line = Vec::new();
        let count = output.by_ref().take(MAX_REPLY).read_until(b'\n', &mut line).unwrap_or(0);
        if !line.ends_with(b"\n") {
            (count as u64 == MAX_REPLY).then(|| replier.send(Ending::Flooded));
            return;
        } else if replier.send(Ending::Replied(line)).is_err() {
            return;
        }
    }
}

/// "exit status 3", or "signal SIGSEGV".
pub(super) fn describe(status: ExitStatus) -> String {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        let name = signal_hook::low_level::signal_name(signal);
        return format!("signal {}", name.map_or(signal.to_string(), String::from));
    }
    format!("exit status {}", status.code().unwrap_or_default())
}
