//! Running a case in every way, and comparing each outcome with the oracle's.

mod buffers;
mod compare;
pub mod formula;
pub mod reduction;

use std::sync::{Arc, LazyLock};

use pervade::{Array, Context, Monadic, Tier};
use pervade_reference::{Error, Value};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::storage::{Layout, store};
use crate::{Case, Dice, Function, Oracle, context};
pub use compare::{Zeros, difference, outcome_difference};

/// The tiers that this CPU has.
pub fn tiers() -> impl Iterator<Item = Tier> {
    Tier::ALL.iter().copied().filter(|tier| tier.is_available())
}

/// A pool of its own, so that work is shared out on a machine with any number of cores.
pub fn pool() -> Arc<ThreadPool> {
    static POOL: LazyLock<Arc<ThreadPool>> =
        LazyLock::new(|| Arc::new(ThreadPoolBuilder::new().num_threads(4).build().unwrap()));
    POOL.clone()
}

/// `context` on a tier and a number of threads that the dice choose.
pub fn anywhere(context: Context, dice: &mut Dice) -> Context {
    let tier = dice.pick(&tiers().collect::<Vec<_>>());
    let context = context.with_tier(tier).unwrap().with_pool(pool());
    context.with_threads(dice.between(1, 4))
}

/// A case, and its right outcome.
pub struct Trial<'a> {
    oracle: &'a Oracle,
    case: &'a Case,
    expected: Result<Value, Error>,
}

impl<'a> Trial<'a> {
    /// Asks the oracle.
    pub fn new(oracle: &'a Oracle, case: &'a Case) -> Self {
        let expected = oracle.expected(case);
        Self {
            oracle,
            case,
            expected,
        }
    }

    /// Checks each of `layouts`, on every tier and with every kind of output.
    pub fn in_every_way(&self, layouts: &[[Layout; 2]], dice: &mut Dice) {
        let mut messages = Vec::new();
        for &layouts in layouts {
            let seed = dice.bits(32);
            let stored = || self.stored(layouts, &mut Dice::seeded(seed));
            let [x, y] = stored();
            messages.extend(self.on_every_tier(&x, &y).err());
            messages.extend(self.by_value(stored(), dice).err());
            self.with_buffers(&x, &y, dice);
            for (array, value) in [(x, &self.case.x), (y, &self.case.y)] {
                self.report("an argument", difference(&array, value, Zeros::Signed));
            }
        }
        messages.dedup();
        let differing = (messages.len() > 1).then(|| format!("{messages:#?}"));
        self.report("the error's wording", differing);
    }

    fn stored(&self, [x, y]: [Layout; 2], dice: &mut Dice) -> [Array; 2] {
        [store(&self.case.x, x, dice), store(&self.case.y, y, dice)]
    }

    /// Checks fresh results of the case as stored in `x` and `y`. Each tier has another number
    /// of threads, and all must choose one type for the result. Gives the error, if one is right.
    pub fn on_every_tier(&self, x: &Array, y: &Array) -> pervade::Result<()> {
        let outcomes = tiers()
            .zip([4, 1, 2].into_iter().cycle())
            .map(|(tier, threads)| {
                let context = context(&self.oracle.settings).with_tier(tier).unwrap();
                let context = context.with_pool(pool()).with_threads(threads);
                let outcome = self.oracle.call(&context, self.case.axes.as_deref(), x, y);
                self.judge("a fresh result", &context, &outcome);
                outcome.map(|result| result.element_type())
            });
        let mut outcomes: Vec<_> = outcomes.collect();
        outcomes.dedup();
        let differing = (outcomes.len() > 1).then(|| format!("{outcomes:#?}"));
        self.report("the tiers", differing);
        outcomes.remove(0).map(drop)
    }

    /// Offers both buffers for the result. One that is still shared must be left alone.
    pub fn by_value(&self, [x, y]: [Array; 2], dice: &mut Dice) -> pervade::Result<()> {
        let kept = [(&x, &self.case.x), (&y, &self.case.y)]
            .map(|(array, value)| dice.one_in(3).then(|| (array.clone(), value)));
        let context = anywhere(context(&self.oracle.settings), dice);
        let outcome = self.oracle.call(&context, self.case.axes.as_deref(), x, y);
        self.judge("a donated buffer", &context, &outcome);
        for (array, value) in kept.into_iter().flatten() {
            self.report("a shared donor", difference(&array, value, Zeros::Signed));
        }
        outcome.map(drop)
    }

    fn zeros(&self) -> Zeros {
        match self.oracle.function {
            Function::Monadic(Monadic::Conjugate) => Zeros::Alike,
            _ => Zeros::Signed,
        }
    }

    fn judge(&self, way: &str, context: &Context, outcome: &pervade::Result<Array>) {
        let difference = outcome_difference(outcome, &self.expected, self.zeros());
        self.report(way, difference.map(|text| located(&text, context)));
    }

    fn report(&self, way: &str, difference: Option<String>) {
        let Some(difference) = difference else { return };
        let (
            Oracle {
                function, settings, ..
            },
            Case { x, y, axes },
        ) = (self.oracle, self.case);
        let [x, y] = [x, y].map(|value| store(value, Layout::Ragged, &mut Dice::loaded(&[])));
        panic!(
            "{way}: {difference}\n{function:?}, axes {axes:?}, {settings:?}\nx: {x:?}\ny: {y:?}"
        );
    }
}

fn located(difference: &str, context: &Context) -> String {
    let (tier, threads) = (context.tier(), context.threads());
    format!("{difference} ({tier}, {threads} threads)")
}
