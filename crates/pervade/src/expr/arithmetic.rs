//! Finding the steps that are real arithmetic, which one kernel can take together.
//!
//! A [`Chain`] is only ever a shortcut. Wherever it stops, the separate kernels take over.

use pervade_kernels::{Chain, Kind, Operand, Slice, Term, Writer};
use smallvec::SmallVec;

use super::Action;
use super::group::{Instruction, Place};
use super::program::{Program, Step};
use crate::array::{Data, Simple};
use crate::buffer::Numbers;
use crate::{Array, Context, Error};

/// Consecutive instructions, of which only the last has a result that others need.
pub(super) struct Shortcut<'a> {
    pub chain: Chain,
    pub inputs: Vec<Place<'a>>,
    /// The index of the last instruction.
    pub last: usize,
}

impl Instruction<'_> {
    fn is_arithmetic(&self) -> bool {
        let is_real = |place: Place<'_>, kind| match place {
            Place::Plain(Operand::Scalar(_)) => kind <= Kind::Real,
            _ => kind == Kind::Real,
        };
        Chain::takes(self.function)
            && is_real(self.x, self.kinds[0])
            && is_real(self.y, self.kinds[1])
    }
}

/// Gives the first instruction of each shortcut its `shortcut`.
pub(super) fn find_shortcuts(instructions: &mut [Instruction<'_>], steps: &[Step]) {
    let mut end = instructions.len();
    while let Some(last) = end.checked_sub(1) {
        let joins = |instruction: &&Instruction<'_>| {
            let (step, result) = (instruction.step, instructions[last].step);
            instruction.is_arithmetic() && (step == result || steps[step].last_use <= result)
        };
        let candidates = instructions[..end].iter().rev().take(Chain::LONGEST);
        let first = end - candidates.take_while(joins).count().max(1);
        if first < last {
            let members = &instructions[first..end];
            let (mut chain, mut inputs) = (Chain::default(), Vec::new());
            let mut term = |argument: Option<usize>, place| {
                let earlier = members
                    .iter()
                    .position(|member| Some(member.step) == argument);
                earlier.map(Term::Earlier).unwrap_or_else(|| {
                    inputs.push(place);
                    Term::Input(inputs.len() - 1)
                })
            };
            for member in members {
                let step = &steps[member.step];
                chain.push(
                    member.function,
                    term(step.x, member.x),
                    term(step.y, member.y),
                );
            }
            instructions[first].shortcut = Some(Box::new(Shortcut {
                chain,
                inputs,
                last,
            }));
        }
        end = first;
    }
}

/// A real scalar as an operand of a chain.
#[inline]
fn real_scalar(array: &Array) -> Option<Operand<'static>> {
    let number = array.as_scalar()?.number().ok()?;
    (number.kind() <= Kind::Real).then_some(Operand::Scalar(number))
}

impl Program {
    /// The whole program as a chain over its inputs, if it can be one.
    pub fn as_chain(&self) -> Option<Chain> {
        let (mut chain, mut terms, mut count) = (Chain::default(), Vec::new(), 0);
        for step in &self.steps {
            terms.push(match &step.action {
                Action::Input(name) => Term::Input(self.input(name)?),
                Action::Constant(array) => {
                    Term::Constant(real_scalar(array)?.form().real_scalar()?)
                }
                &Action::Apply(function) if Chain::takes(function) && count < Chain::LONGEST => {
                    let y = terms[step.right()];
                    chain.push(function, step.x.map_or(y, |x| terms[x]), y);
                    count += 1;
                    Term::Earlier(count - 1)
                }
                _ => return None,
            });
        }
        (count > 0).then_some(chain)
    }
}

/// The commonest evaluation, with the least in its way: arithmetic on `f64`s of one shape.
pub(super) struct Arithmetic<'a> {
    context: &'a Context,
    chain: &'a Chain,
    operands: &'a [Operand<'a>],
    /// An input that has the result's shape.
    like: &'a Array,
    pub len: usize,
}

/// The general evaluation must start from the beginning.
pub(super) struct Declined;

impl From<Error> for Declined {
    fn from(_: Error) -> Self {
        Self
    }
}

impl Arithmetic<'_> {
    /// Calls `run` if the evaluation is of this kind.
    #[inline(always)]
    pub fn attempt<T>(
        context: &Context,
        program: &Program,
        inputs: &[(&str, &Array)],
        run: impl FnOnce(&Arithmetic<'_>) -> Result<T, Declined>,
    ) -> Option<T> {
        const UNBOUND: Operand<'_> = Operand::InPlace(Kind::Real);
        let chain = program.chain.as_ref()?;
        let mut operands = SmallVec::<[_; 8]>::new();
        operands.resize(program.inputs.len(), UNBOUND);
        let mut like = None::<(&Array, usize)>;
        for &(name, array) in inputs {
            let Some(index) = program.input(name) else {
                continue;
            };
            let operand = match array.data.simple()? {
                Simple::Numbers(values @ Slice::Real(_)) if array.rank() > 0 => {
                    let (first, _) = like.get_or_insert((array, values.len()));
                    (first.shape.iter().eq(&array.shape)).then_some(Operand::Slice(values))
                }
                _ => real_scalar(array),
            };
            let Operand::InPlace(_) = std::mem::replace(&mut operands[index], operand?) else {
                return None;
            };
        }
        let (like, len) = like.filter(|&(_, len)| len > 1)?;
        let operands = &operands;
        run(&Arithmetic {
            context,
            chain,
            operands,
            like,
            len,
        })
        .ok()
    }

    #[inline(always)]
    pub fn fresh(&self) -> Result<Array, Declined> {
        let numbers = Numbers::build(Kind::Real, self.len, |out| self.fill(out))?;
        Ok(Array {
            shape: self.like.shape.clone(),
            data: Data::Numbers(numbers),
        })
    }

    /// Whatever it writes is right, even if it then declines.
    #[inline(always)]
    pub fn fill(&self, out: &mut Writer<'_>) -> Result<(), Declined> {
        let Context { settings, cpu, .. } = self.context;
        let cost = self.len.saturating_mul(self.chain.weight());
        self.context.workers().fill(cost, out, |start, out| {
            let len = out.remaining();
            let done = if start == 0 {
                self.chain.run(self.operands, len, out, settings, *cpu)
            } else {
                let rest = self
                    .operands
                    .iter()
                    .map(|operand| operand.slice(start..self.len));
                self.chain
                    .run(&rest.collect::<Vec<_>>(), len, out, settings, *cpu)
            };
            if done == len { Ok(()) } else { Err(Declined) }
        })
    }
}
