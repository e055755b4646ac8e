//! NumPy, numexpr and Awkward, in one child process that times itself.
//!
//! Requests and replies are lines of JSON, some followed by an array's bytes.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;

use anyhow::{Context as _, Result, bail};
use pervade::{Complex64, Tier};
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::contender::{Peer, Threads, Work};
use crate::data::Data;

pub struct Python {
    child: Child,
    pipes: RefCell<(ChildStdin, BufReader<ChildStdout>)>,
    versions: Value,
}

/// NumPy's names, since 2.4, for the instruction sets above a tier.
fn features_above(tier: Tier) -> &'static str {
    match tier {
        Tier::Portable if cfg!(target_arch = "x86_64") => "X86_V3 X86_V4 AVX512_ICL AVX512_SPR",
        Tier::Avx2 => "X86_V4 AVX512_ICL AVX512_SPR",
        _ => "",
    }
}

impl Python {
    pub fn start(interpreter: &Path, tier: Tier) -> Result<Self> {
        let mut child = Command::new(interpreter)
            .args(["-c", include_str!("../../python/peers.py")])
            .env("NPY_DISABLE_CPU_FEATURES", features_above(tier))
            // Idle BLAS threads spin, and no case uses them.
            .env("OPENBLAS_NUM_THREADS", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .with_context(|| format!("cannot run {}", interpreter.display()))?;
        let (input, output) = child
            .stdin
            .take()
            .zip(child.stdout.take())
            .context("no pipes")?;
        let pipes = RefCell::new((input, BufReader::new(output)));
        let mut python = Self {
            child,
            pipes,
            versions: Value::Null,
        };
        python.versions = python.reply()?;
        Ok(python)
    }

    pub fn version(&self, peer: Peer) -> Option<&str> {
        self.versions[peer.name()].as_str()
    }

    fn send(&self, message: &Value, bytes: &[u8]) -> Result<()> {
        let input = &mut self.pipes.borrow_mut().0;
        input.write_all(format!("{message}\n").as_bytes())?;
        Ok(input.write_all(bytes)?)
    }

    fn reply(&self) -> Result<Value> {
        let mut line = String::new();
        if self.pipes.borrow_mut().1.read_line(&mut line)? == 0 {
            bail!("Python stopped");
        }
        serde_json::from_str(&line).with_context(|| format!("Python said {line:?}"))
    }

    /// Sends a request, and then any inputs that Python asks for.
    fn ask(&self, request: &Value, data: &Data) -> Result<Value> {
        self.send(request, &[])?;
        loop {
            let reply = self.reply()?;
            let Some(name) = reply["need"].as_str() else {
                return Ok(reply);
            };
            let (dtype, bytes) = data.raw(name).with_context(|| format!("no input {name}"))?;
            self.send(&json!({ "dtype": dtype, "bytes": bytes.len() }), bytes)?;
        }
    }
}

impl Drop for Python {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// An expression that Python evaluates.
pub struct Statement<'a> {
    python: &'a Python,
    data: &'a Data,
    request: Value,
}

impl<'a> Statement<'a> {
    pub fn new(
        python: &'a Python,
        data: &'a Data,
        peer: Peer,
        threads: Threads,
        source: &str,
    ) -> Self {
        let threads = match threads {
            Threads::One => 1,
            Threads::Default => rayon::current_num_threads(),
        };
        let request =
            json!({ "peer": peer.name(), "threads": threads, "source": source, "len": data.len });
        Self {
            python,
            data,
            request,
        }
    }

    fn ask(&mut self, calls: Option<u64>) -> Result<Value> {
        self.request["calls"] = json!(calls);
        self.python.ask(&self.request, self.data)
    }
}

fn count(reply: &Value, key: &str) -> Result<u64> {
    reply[key]
        .as_u64()
        .with_context(|| format!("Python's reply has no {key}"))
}

impl Work for Statement<'_> {
    fn time(&mut self, calls: u64) -> Result<Duration> {
        count(&self.ask(Some(calls))?, "nanoseconds").map(Duration::from_nanos)
    }

    fn inspect(&mut self) -> Result<(Answer, usize)> {
        let reply = self.ask(None)?;
        let mut sample = vec![Complex64::ZERO; count(&reply, "sampled")? as usize];
        let output = &mut self.python.pipes.borrow_mut().1;
        output.read_exact(bytemuck::cast_slice_mut(&mut sample))?;
        let len = count(&reply, "len")? as usize;
        Ok((Answer { len, sample }, count(&reply, "peak")? as usize))
    }
}
