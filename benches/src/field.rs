//! Gathering the contenders for one case at one length.

use pervade::{Array, Context};

use crate::answer::Outcome;
use crate::cases::Case;
use crate::contender::{Contender, Filling, Fresh, Peer, Threads, Work};
use crate::data::Data;
use crate::peers::bare::{self, Stores};
use crate::peers::python::{Python, Statement};
use crate::peers::sleef::Sleef;
use crate::size::K;

/// The libraries that take part.
pub struct Setup {
    one: Context,
    pub(crate) default: Context,
    /// SLEEF, if it is installed.
    pub sleef: Option<Sleef>,
    pub(crate) python: Option<Python>,
}

impl Setup {
    /// Pervade in this context, and the peers that run in this process.
    pub fn new(context: Context) -> Self {
        Self {
            one: context.clone().with_threads(1),
            sleef: Sleef::open(context.tier()),
            default: context,
            python: None,
        }
    }
}

/// The contenders, of which the first is Pervade on one thread.
pub struct Field<'a> {
    setup: &'a Setup,
    pub(crate) data: &'a Data,
    /// Those that are installed.
    pub contenders: Vec<Contender<'a>>,
}

impl<'a> Field<'a> {
    /// Everyone who can do `case` on `data`.
    pub fn of(case: &Case, setup: &'a Setup, data: &'a Data) -> Self {
        let mut field = Self {
            setup,
            data,
            contenders: Vec::new(),
        };
        (case.enter)(&mut field);
        field
    }

    fn enter(&mut self, peer: Peer, threads: Threads, variant: &'static str, work: impl Work + 'a) {
        let work = Box::new(work);
        self.contenders.push(Contender {
            peer,
            threads,
            variant,
            work,
        });
    }

    fn contexts(&self) -> [(Threads, &'a Context); 2] {
        [
            (Threads::One, &self.setup.one),
            (Threads::Default, &self.setup.default),
        ]
    }

    pub(crate) fn ours(&mut self, call: impl Fn(&Context) -> pervade::Result<Array> + Clone + 'a) {
        for (threads, context) in self.contexts() {
            let call = call.clone();
            self.enter(Peer::Pervade, threads, "", Fresh(move || call(context)));
        }
    }

    pub(crate) fn ours_into(
        &mut self,
        call: impl Fn(&Context, &mut [f64]) -> pervade::Result<()> + Copy + 'a,
    ) {
        for (threads, context) in self.contexts() {
            let work = Filling(self.data.buffer(self.data.len), move |out: &mut [f64]| {
                call(context, out)
            });
            self.enter(Peer::Pervade, threads, "", work);
        }
    }

    pub(crate) fn peer<R: Outcome>(&mut self, peer: Peer, call: impl Fn() -> R + 'a) {
        self.enter(peer, Threads::One, "", Fresh(call));
    }

    pub(crate) fn peer_into(&mut self, peer: Peer, call: impl Fn(&mut [f64]) + 'a) {
        self.filling(peer, Threads::One, "", self.data.len, call);
    }

    fn filling(
        &mut self,
        peer: Peer,
        threads: Threads,
        variant: &'static str,
        len: usize,
        call: impl Fn(&mut [f64]) + 'a,
    ) {
        let call = move |out: &mut [f64]| {
            call(out);
            Ok(())
        };
        self.enter(peer, threads, variant, Filling(self.data.buffer(len), call));
    }

    /// A Python expression over the inputs and the names in `peers.py`'s `DERIVED`.
    pub(crate) fn python(&mut self, peer: Peer, source: &str) {
        self.statement(peer, Threads::One, source);
        if peer == Peer::Numexpr {
            self.statement(peer, Threads::Default, source);
        }
    }

    /// An expression that NumPy and numexpr spell alike.
    pub(crate) fn numpy_and_numexpr(&mut self, source: &str) {
        self.python(Peer::NumPy, source);
        self.python(Peer::Numexpr, source);
    }

    fn statement(&mut self, peer: Peer, threads: Threads, source: &str) {
        if let Some(python) = &self.setup.python
            && python.version(peer).is_some()
        {
            let statement = Statement::new(python, self.data, peer, threads, source);
            self.enter(peer, threads, "", statement);
        }
    }

    /// SLEEF's function of this name, of one argument or two.
    pub(crate) fn sleef<const N: usize>(&mut self, name: &str, arguments: [&'a [f64]; N]) {
        let sleef = self.setup.sleef.as_ref();
        if let Some(function) = sleef.and_then(|sleef| sleef.function(name)) {
            self.peer(Peer::Sleef, move || function(arguments));
        }
    }

    pub(crate) fn flat_add(&mut self) {
        let [a, b] = ["a", "b"].map(|name| self.data.reals(name).ours);
        for (threads, context) in self.contexts() {
            self.enter(Peer::FlatAdd, threads, "", Fresh(move || context.add(a, b)));
        }
    }

    /// The machine's limit for reading `N` inputs and writing one, at `width` bytes an element.
    pub(crate) fn bare_loop<const N: usize>(&mut self, width: usize) {
        let len = self.data.len * width / size_of::<f64>();
        let inputs: [_; N] = std::array::from_fn(|n| self.data.reals(["a", "b", "c"][n]).values);
        self.bare_loop_over(inputs.map(|input| &input[..len]));
    }

    /// Likewise for these inputs.
    pub(crate) fn bare_loop_over<const N: usize>(&mut self, inputs: [&'a [f64]; N]) {
        let len = inputs[0].len();
        let ways = [
            (Threads::One, Stores::Cached, ""),
            (Threads::One, Stores::Streaming, "streaming"),
            (Threads::Default, Stores::Cached, ""),
            (Threads::Default, Stores::Streaming, "streaming"),
        ];
        // Neither threads nor streaming can pay within the first-level cache.
        let useful = if self.data.len > K { ways.len() } else { 1 };
        for &(threads, stores, variant) in &ways[..useful] {
            self.filling(Peer::BareLoop, threads, variant, len, move |out| {
                bare::sum(inputs, &mut out[..len], threads, stores);
            });
        }
    }
}
