//! The loop that runs a [`Chain`]: each link takes several vectors at a time, which spreads
//! the cost of choosing its operation.

use std::mem::MaybeUninit;

use super::Writer;
use super::lane::{Format, Lane};
use crate::chain::{Chain, Operation, Term};
use crate::simd::{Cpu, LANES, Mask, Real, Task, Tier};
use crate::{Operand, Settings, Slice};

/// The most vectors that a link takes at a time.
const MOST_VECTORS: usize = 8;

/// A chain's loads outnumber its stores, so aligning those pays later than in other loops.
const ALIGN_FROM: usize = 2048;

#[repr(align(64))]
struct Kept(#[allow(dead_code)] [f64; MOST_VECTORS * LANES]);

#[derive(Clone, Copy)]
enum Argument {
    /// The last result.
    Running,
    Scalar(f64),
    /// An index is masked by all ones for an operand, and by none for a kept result.
    Memory(*const f64, usize),
    /// Memory times a scalar.
    Scaled(*const f64, usize, f64),
    /// Memory times memory.
    Product([(*const f64, usize); 2]),
}

impl Argument {
    #[inline]
    fn times(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Memory(values, mask), Self::Scalar(number))
            | (Self::Scalar(number), Self::Memory(values, mask)) => {
                Some(Self::Scaled(values, mask, number))
            }
            (Self::Memory(x, x_mask), Self::Memory(y, y_mask)) => {
                Some(Self::Product([(x, x_mask), (y, y_mask)]))
            }
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
struct Bound {
    first: Argument,
    operation: Operation,
    other: Argument,
    keep: Option<*mut f64>,
}

/// Only [`Chain::run`] makes one, having checked that the operands and `out` cover `len`.
struct Job<'a> {
    links: &'a [Bound],
    out: *mut f64,
    head: usize,
    len: usize,
    stream: bool,
    ieee: bool,
    /// Whether infinite quotients need the separate kernel, even in IEEE mode.
    zero_for_division_by_zero: bool,
}

impl Chain {
    /// Appends up to `len` results, and returns their number. It stops at or before the first
    /// element that needs the separate kernels, and at once unless every input is `f64`s or a
    /// real scalar, and `out` takes `f64`s.
    ///
    /// # Panics
    /// If an input is missing, or it or `out` is shorter than `len`.
    pub fn run(
        &self,
        inputs: &[Operand<'_>],
        len: usize,
        out: &mut Writer<'_>,
        settings: &Settings,
        cpu: Cpu,
    ) -> usize {
        let mut kept = MaybeUninit::<[Kept; Self::LONGEST]>::uninit();
        let kept = kept.as_mut_ptr().cast::<Kept>();
        let kept = |step: usize| kept.wrapping_add(step).cast::<f64>();
        let argument = |term: Term| match term {
            Term::Constant(number) => Some(Argument::Scalar(number)),
            Term::Earlier(step) => Some(Argument::Memory(kept(step), 0)),
            Term::Input(index) => match &inputs[index] {
                Operand::Slice(Slice::Real(values)) => {
                    Some(Argument::Memory(values[..len].as_ptr(), usize::MAX))
                }
                operand => operand.form().real_scalar().map(Argument::Scalar),
            },
        };
        let mut bound = [const { MaybeUninit::<Bound>::uninit() }; Self::LONGEST];
        let (links, mut step, mut count) = (self.links(), 0, 0);
        let mut last = None::<Bound>;
        while let Some(link) = links.get(step) {
            let product = self.product_term(step).and_then(|([x, y], operation)| {
                Some((argument(x)?.times(argument(y)?)?, operation))
            });
            let (first, operation, other) = if let Some((product, operation)) = product {
                if let Some(last) = last.filter(|_| links[step - 1].uses == 1) {
                    bound[count - 1].write(Bound { keep: None, ..last });
                }
                step += 1;
                (Some(Argument::Running), operation, Some(product))
            } else {
                (
                    link.restart.map_or(Some(Argument::Running), argument),
                    link.operation,
                    argument(link.other),
                )
            };
            let (Some(first), Some(other)) = (first, other) else {
                return 0;
            };
            let keep = (links[step].uses > 0).then(|| kept(step));
            last = Some(*bound[count].write(Bound {
                first,
                operation,
                other,
                keep,
            }));
            (step, count) = (step + 1, count + 1);
        }
        let bound = &bound[..count];
        if out.format != Format::Real || bound.is_empty() {
            return 0;
        }
        let aligns = out.stream || len >= ALIGN_FROM;
        let job = Job {
            // SAFETY: the loop above wrote every one.
            links: unsafe { bound.assume_init_ref() },
            out: out.next(len).cast(),
            head: if aligns {
                out.elements_to_alignment().min(len)
            } else {
                0
            },
            len,
            stream: out.stream,
            ieee: settings.ieee,
            zero_for_division_by_zero: settings.zero_for_division_by_zero,
        };
        // As many vectors as fill half of the registers.
        let done = match cpu.tier() {
            Tier::Avx512 => cpu.run::<Chained<MOST_VECTORS>>(&job),
            Tier::Avx2 => cpu.run::<Chained<4>>(&job),
            _ => cpu.run::<Chained<2>>(&job),
        };
        // SAFETY: the loop has written that many.
        unsafe { out.advance(done) };
        done
    }
}

struct Chained<const N: usize>;

impl<const N: usize> Task for Chained<N> {
    type Input<'a> = &'a Job<'a>;
    type Output = usize;

    #[inline(always)]
    fn run<V: Real>(job: &Job<'_>) -> usize {
        let mut done = 0;
        while done < job.len {
            let left = job.len - done;
            // SAFETY: each pass is given no more elements than are left. Vectors start after
            // the head, so they are aligned if streaming, and `Writer::advance` has the fence.
            let written = unsafe {
                if done >= job.head && left >= N * LANES {
                    job.pass::<V, N, LANES>(done)
                } else if done >= job.head && left >= LANES {
                    job.pass::<V, 1, LANES>(done)
                } else {
                    job.pass::<V, 1, 1>(done)
                }
            };
            if written == 0 {
                break;
            }
            done += written;
        }
        done
    }
}

impl Job<'_> {
    /// Writes the `N × WIDTH` results from `start` on, or none of them, and returns how many.
    /// `WIDTH` is [`LANES`], or 1 for an element that is copied to every lane.
    ///
    /// # Safety
    /// That many are left, and if streaming whole vectors, the output is aligned there.
    #[inline(always)]
    unsafe fn pass<V: Real, const N: usize, const WIDTH: usize>(&self, start: usize) -> usize {
        let mut running = [V::from(0.0); N];
        let mut doubt = false;
        for link in self.links {
            match link.first {
                Argument::Running => {}
                Argument::Scaled(..) | Argument::Product(_) => {
                    unreachable!("a product is never first")
                }
                Argument::Scalar(number) => running = [V::from(number); N],
                Argument::Memory(values, mask) => {
                    for (index, vector) in running.iter_mut().enumerate() {
                        // SAFETY: an operand covers the pass, and an earlier link of the
                        // pass has stored a kept result.
                        *vector = unsafe { load::<V, WIDTH>(values.add(start & mask), index) };
                    }
                }
            }
            doubt |= match link.other {
                Argument::Running => unreachable!("it is only ever first"),
                Argument::Scalar(number) => self.combine(
                    link.operation,
                    &mut running,
                    #[inline(always)]
                    |_| V::from(number),
                ),
                Argument::Memory(values, mask) => self.combine(
                    link.operation,
                    &mut running,
                    #[inline(always)]
                    // SAFETY: as above.
                    |index| unsafe { load::<V, WIDTH>(values.add(start & mask), index) },
                ),
                Argument::Scaled(values, mask, number) => self.combine(
                    link.operation,
                    &mut running,
                    #[inline(always)]
                    // SAFETY: as above.
                    |index| unsafe { load::<V, WIDTH>(values.add(start & mask), index) * number },
                ),
                Argument::Product([(x, x_mask), (y, y_mask)]) => self.combine(
                    link.operation,
                    &mut running,
                    #[inline(always)]
                    // SAFETY: as above.
                    |index| unsafe {
                        load::<V, WIDTH>(x.add(start & x_mask), index)
                            * load::<V, WIDTH>(y.add(start & y_mask), index)
                    },
                ),
            };
            if let Some(kept) = link.keep {
                // SAFETY: each link has room for the most vectors.
                unsafe { store::<V, N, LANES>(running, kept, false) };
            }
        }
        if doubt || !f64::screen_all::<V, N>(&mut running, self.ieee) {
            return 0;
        }
        // SAFETY: the caller's promise.
        unsafe { store::<V, N, WIDTH>(running, self.out.add(start), self.stream) };
        N * WIDTH
    }

    /// Returns whether any lane is doubted.
    #[inline(always)]
    fn combine<V: Real, const N: usize>(
        &self,
        operation: Operation,
        running: &mut [V; N],
        other: impl Fn(usize) -> V,
    ) -> bool {
        let mut hidden = V::Mask::splat(false);
        macro_rules! each {
            (|$own:ident, $other:ident| $result:expr) => {
                for (index, vector) in running.iter_mut().enumerate() {
                    let ($own, $other) = (*vector, other(index));
                    *vector = $result;
                }
            };
        }
        match operation {
            Operation::Add => each!(|own, other| own + other),
            Operation::Subtract => each!(|own, other| own - other),
            Operation::SubtractFrom => each!(|own, other| other - own),
            Operation::Multiply => each!(|own, other| own * other),
            Operation::DivideBy => each!(|own, other| divide(own, other, &mut hidden)),
            Operation::DivideInto => each!(|own, other| divide(other, own, &mut hidden)),
        }
        matches!(operation, Operation::DivideBy | Operation::DivideInto)
            && ((hidden.any() && !self.ieee)
                || (self.zero_for_division_by_zero && any_not_finite(running)))
    }
}

/// Notes in `hidden` the divisors that are not finite, which may be an earlier step's error.
#[inline(always)]
fn divide<V: Real>(x: V, y: V, hidden: &mut V::Mask) -> V {
    *hidden = *hidden | y.is_infinite_or_nan();
    x / (y + 0.0)
}

#[inline(always)]
fn any_not_finite<V: Real, const N: usize>(vectors: &[V; N]) -> bool {
    let mut found = V::Mask::splat(false);
    for vector in vectors {
        found = found | vector.is_infinite_or_nan();
    }
    found.any()
}

/// # Safety
/// `values` has `index + 1` runs of `WIDTH` elements.
#[inline(always)]
unsafe fn load<V: Real, const WIDTH: usize>(values: *const f64, index: usize) -> V {
    // SAFETY: the caller's promise.
    unsafe {
        match WIDTH {
            LANES => f64::load(values.add(index * LANES).cast()),
            _ => V::from(values.add(index).read()),
        }
    }
}

/// # Safety
/// `to` has room for `N × WIDTH` elements, and is aligned if streaming whole vectors.
#[inline(always)]
unsafe fn store<V: Real, const N: usize, const WIDTH: usize>(
    vectors: [V; N],
    to: *mut f64,
    stream: bool,
) {
    for (index, &vector) in vectors.iter().enumerate() {
        // SAFETY: the caller's promise.
        unsafe {
            match WIDTH {
                LANES => f64::store(vector, to.add(index * LANES).cast(), stream),
                _ => to.add(index).write(vector.to_array()[0]),
            }
        }
    }
}
