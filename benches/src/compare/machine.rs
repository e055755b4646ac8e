//! The hardware and software that a run's figures belong to.

use std::env::consts::{ARCH, OS};
use std::fs::read_to_string;
use std::process::Command;

use pervade::Tier;

use crate::contender::Peer;
use crate::field::Setup;

pub struct Machine {
    pub cpu: String,
    pub tier: Tier,
    pub threads: usize,
    /// Names and descriptions.
    pub facts: Vec<(&'static str, String)>,
    pub missing: Vec<&'static str>,
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    output.status.success().then(|| text.trim().to_owned())
}

fn cpu() -> Option<String> {
    let Ok(info) = read_to_string("/proc/cpuinfo") else {
        return output("sysctl", &["-n", "machdep.cpu.brand_string"]);
    };
    let field = |name| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields
            .find(|(key, _)| key.trim() == name)
            .map(|(_, value)| value.trim())
    };
    // Virtual machines often give only the brand as the name.
    let (name, family, model) = (field("model name")?, field("cpu family")?, field("model")?);
    Some(format!("{name} (family {family}, model {model})"))
}

fn caches() -> Option<String> {
    let cache = |index| {
        let read = |file| {
            read_to_string(format!(
                "/sys/devices/system/cpu/cpu0/cache/index{index}/{file}"
            ))
            .ok()
        };
        let (level, size) = (read("level")?, read("size")?);
        (read("type")?.trim() != "Instruction")
            .then(|| format!("L{} {}", level.trim(), size.trim()))
    };
    (0..5)
        .filter_map(cache)
        .reduce(|all, next| format!("{all}, {next}"))
}

fn huge_pages() -> Option<String> {
    let choices = read_to_string("/sys/kernel/mm/transparent_hugepage/enabled").ok()?;
    Some(choices.split(['[', ']']).nth(1)?.to_owned())
}

/// The version of a crate that this program was built with.
fn locked(name: &str) -> Option<String> {
    let entry = format!("name = \"{name}\"");
    let mut lines = include_str!("../../../Cargo.lock")
        .lines()
        .skip_while(|line| *line != entry);
    Some(lines.nth(1)?.split('"').nth(1)?.to_owned())
}

impl Machine {
    pub fn of(setup: &Setup) -> Self {
        let cpu = cpu().unwrap_or_else(|| ARCH.to_owned());
        let (tier, threads) = (setup.default.tier(), setup.default.threads());
        let python = |peer| Some(setup.python.as_ref()?.version(peer)?.to_owned());
        let libc = output("getconf", &["GNU_LIBC_VERSION"]).unwrap_or_else(|| OS.to_owned());
        let optional = [
            (Peer::NumPy, python(Peer::NumPy)),
            (Peer::Numexpr, python(Peer::Numexpr)),
            (Peer::Awkward, python(Peer::Awkward)),
            (
                Peer::Sleef,
                setup.sleef.as_ref().map(|sleef| sleef.version()),
            ),
        ];
        let absent = optional.iter().filter(|(_, version)| version.is_none());
        let missing = absent.map(|(peer, _)| peer.name()).collect();
        let facts = [
            ("CPU", Some(cpu.clone())),
            ("Caches", caches()),
            ("System", Some(format!("{OS} on {ARCH}"))),
            ("Transparent huge pages", huge_pages()),
            ("Compiler", output("rustc", &["--version"])),
            (
                "Pervade",
                locked("pervade")
                    .map(|version| format!("{version} ({tier}, {threads} threads by default)")),
            ),
            ("ndarray", locked("ndarray")),
            ("Arrow", locked("arrow-arith")),
            ("libm", Some(format!("the system's ({libc})"))),
        ];
        let facts = facts
            .into_iter()
            .chain(optional.map(|(peer, version)| (peer.name(), version)));
        let facts = facts
            .filter_map(|(name, fact)| Some((name, fact?)))
            .collect();
        Self {
            cpu,
            tier,
            threads,
            facts,
            missing,
        }
    }

    /// A sentence, if any peer is missing.
    pub fn absences(&self) -> Option<String> {
        (!self.missing.is_empty())
            .then(|| format!("Not installed, and left out: {}.", self.missing.join(", ")))
    }
}
