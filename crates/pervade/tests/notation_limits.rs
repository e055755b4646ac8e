//! Long, deep and random statements, on the 2 MB stack of a test's thread.

use pervade::notation::Session;
use pervade::{Array, ErrorKind};

const LONG: usize = 100_000;

fn run(text: &str) -> Result<Array, ErrorKind> {
    let result = Session::default().execute(text);
    result
        .map(Option::unwrap_or_default)
        .map_err(|error| error.kind())
}

#[test]
fn long_statements_evaluate() {
    for (start, repeated, end, expected) in [
        ("", "1+", "0", LONG),
        ("+/", "1+", "0 0", 2 * LONG),
        ("", "(≢1)+", "0", LONG),
        ("", "a←1+", "0 ⋄ a", LONG),
        ("≢", "1 ", "", LONG),
        ("a←1 2 ⋄ ≢", "a ", "", LONG),
        ("≢", "'a',(-1),", "⍬", 2 * LONG),
    ] {
        let text = [start, &repeated.repeat(LONG), end].concat();
        assert_eq!(run(&text), Ok((expected as i32).into()), "{repeated}");
    }
}

#[test]
fn joined_catenations_agree_with_single_ones() {
    for parts in [
        ["1", "'ab'", "(⊂1 2)"],
        ["''", "⍬", "⍬"],
        ["0", "1 2", "(2 2⍴1)"],
        ["1 2 3", "0", "(2 2⍴1)"],
    ] {
        let parts = [parts; 8].concat();
        assert_eq!(run(&parts.join(",")), run(&parts.join(",⊢")), "{parts:?}");
    }
}

#[test]
fn depth_is_limited() {
    let nest = |open: &str, close: &str, depth| {
        run(&[open.repeat(depth), "1".into(), close.repeat(depth)].concat())
    };
    assert_eq!(nest("(1+", ")", 256), Ok(257.into()));
    assert_eq!(nest("(0 ", ")", 256).map(|array| array.depth()), Ok(-256));
    assert_eq!(nest("≢⌽[", "],1", 256), Ok(1.into()));
    assert_eq!(nest("(", ")", 257), Err(ErrorKind::Limit));
    assert_eq!(nest("(", "", LONG), Err(ErrorKind::Limit));
    assert_eq!(nest("⊂,", "", LONG), Err(ErrorKind::Limit));
    assert_eq!(
        run(&format!(",{}1", "¨".repeat(LONG))),
        Err(ErrorKind::Limit)
    );
    assert_eq!(nest("1,-", "", LONG), Err(ErrorKind::Limit));
    assert_eq!(nest("1,-", "", 4096).map(|array| array.len()), Ok(4097));
    let deepest = format!("≡⊢{}{}1 2", "¨".repeat(64), "⊂".repeat(255));
    assert_eq!(run(&deepest), Ok(256.into()));
}

#[test]
fn sizes_are_limited() {
    for text in ["(65⍴1)⍴0", "1E10 1E10⍴0", "1E30⍴0", "⍳1E300", "¯1E19↑1"] {
        assert_eq!(run(text), Err(ErrorKind::Limit), "{text}");
    }
    assert_eq!(run("1E15⍴0.5"), Err(ErrorKind::WsFull));
}

#[test]
fn random_text_runs_or_is_refused_at_a_place_in_it() {
    let pieces: Vec<char> = "0112 2 aa¯.J'(())[]←⋄+-×÷⌊=∊?⍴,⍪≡≢⍳⊂↑⊥⌽⊖⊢//⌿¨¨∘⍤⍬"
        .chars()
        .collect();
    let (mut state, mut values) = (1u64, 0);
    for _ in 0..40_000 {
        let mut next = |count: usize| {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            (state >> 33) as usize % count
        };
        let text: String = (0..=next(7))
            .map(|_| pieces[next(pieces.len())])
            .chain([' ', 'a'])
            .collect();
        let mut session = Session::default();
        session.set("a", pervade::array![1, [0, 2]]).unwrap();
        match session.execute(&text) {
            Ok(Some(value)) if value.len() < 1000 => {
                for boxed in [false, true] {
                    let shown = session.format(&value, boxed).unwrap().to_string();
                    values += usize::from(!shown.is_empty());
                }
            }
            Ok(_) => {}
            Err(error) => assert!(error.column() < text.chars().count(), "{text}"),
        }
    }
    assert!(values > 1000);
}
