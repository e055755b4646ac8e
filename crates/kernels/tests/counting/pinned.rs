//! Every CPU must give these digests. They change only when an algorithm does.

use pervade_kernels::Dyadic::{And, Binomial, Or, Residue};
use pervade_kernels::Monadic::{Factorial, Roll};
use pervade_kernels::{Complex64, Cpu, Function, Operand, Settings, Slice};

use crate::support::*;

const PINNED: ([u64; 4], u64, u64) = (
    [
        0x3dd40bcc6af6ac68,
        0xd06eae233d446ff6,
        0xd1993c1906ae9815,
        0x32d139a1084820e4,
    ],
    0xa05239f23aa2dbd2,
    0xaa54c9088b12a2f9,
);

fn digest(function: Function, pairs: &[Pair], cpu: Cpu) -> u64 {
    let (xs, ys): (Vec<Complex64>, Vec<Complex64>) = pairs.iter().copied().unzip();
    let [x, y] = [&xs, &ys].map(|side| Operand::Slice(Slice::Complex(side)));
    let x = if matches!(function, Function::Monadic(_)) {
        Operand::NONE
    } else {
        x
    };
    let settings = Settings {
        ieee: true,
        roll_key: 7,
        ..Settings::DEFAULT
    };
    let results = run(function, [x, y], pairs.len(), cpu, &settings);
    let parts = results.iter().flat_map(|z| [z.re, z.im]);
    parts.fold(0, |sum, part| Random(sum ^ part.to_bits()).bits())
}

#[test]
fn results_have_the_pinned_bits() {
    let mut random = Random(1);
    let any = |r: &mut Random| z(r.sized(-4, 7), r.sized(-4, 7));
    let numbers = [
        random.pairs(1000, |r| (r.whole(12), r.whole(12))),
        random.pairs(1000, |r| (r.sized(-8, 8), r.sized(-8, 8))),
        random.pairs(500, |r| (any(r), any(r))),
    ]
    .concat();
    let bounds = random.pairs(5000, |r| (0.0, r.whole(53).abs()));
    for cpu in Cpu::available() {
        let dyadic = [Residue, Or, And, Binomial].map(|f| digest(f.into(), &numbers, cpu));
        let factorial = digest(Factorial.into(), &numbers, cpu);
        let roll = digest(Roll.into(), &bounds, cpu);
        let digests = (dyadic, factorial, roll);
        assert!(digests == PINNED, "{cpu:?} gave {digests:#x?}");
    }
}
