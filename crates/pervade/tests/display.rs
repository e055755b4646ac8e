//! APL's display of arrays.

use pervade::notation::Session;
use pervade::{Array, ErrorKind};

fn picture(text: &str, boxed: bool) -> pervade::Result<String> {
    let mut session = Session::default();
    let value = session.execute(text)?.expect("the text ends in a value");
    Ok(session.format(&value, boxed)?.to_string())
}

#[track_caller]
fn assert_plain(text: &str, lines: &[&str]) {
    assert_eq!(picture(text, false).unwrap(), lines.join("\n"), "{text}");
}

#[track_caller]
fn assert_boxed(text: &str, lines: &[&str]) {
    assert_eq!(picture(text, true).unwrap(), lines.join("\n"), "{text}");
}

#[test]
fn numbers_take_an_exponent_only_when_they_must() {
    for (text, shown) in [
        ("÷3", "0.3333333333"),
        ("¯2÷3", "¯0.6666666667"),
        ("2147483648 9999999999 1E10", "2147483648 9999999999 1E10"),
        ("9999999999.6 0.99999999996", "1E10 1"),
        ("2*64", "1.844674407E19"),
        ("1E¯6 1.5E¯6 9E¯7", "0.000001 0.0000015 9E¯7"),
        (
            "5E¯324 ¯1.7976931348623157E308",
            "4.940656458E¯324 ¯1.797693135E308",
        ),
        ("5E¯21J1E¯10 0J¯1 1J0", "5E¯21J1E¯10 0J¯1 1"),
        ("∞ ¯∞ NaN 1J¯∞ NaNJ1", "∞ ¯∞ NaN 1J¯∞ NaNJ1"),
        (
            "⎕PP←1 ⋄ 0.26 0.96 9.6 123456 ¯2147483648",
            "0.3 1 1E1 123456 ¯2147483648",
        ),
        ("⎕PP←3 ⋄ 123456 123456.5 120.04", "123456 1.23E5 120"),
        (
            "⎕PP←17 ⋄ 0.1,(0.1+0.2),2*53",
            "0.1 0.30000000000000004 9007199254740992",
        ),
    ] {
        assert_plain(text, &[shown]);
    }
    assert_eq!(Array::from(-0.0).to_string(), "0");
}

#[test]
fn seventeen_digits_read_back_exactly() {
    let bits = (1..2000u64).map(|step| step.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let reals: Array = bits
        .map(f64::from_bits)
        .filter(|real| !real.is_nan())
        .collect();
    let read = Session::default().execute(&format!("{reals:.17}")).unwrap();
    assert_eq!(read, Some(reals));
}

#[test]
fn columns_line_up_at_the_decimal_point() {
    assert_plain(
        "3 2⍴1.5 ¯20 100 0.25 ¯0.125 1E20",
        &["  1.5   ¯20", "100       0.25", " ¯0.125   1E20"],
    );
}

#[test]
fn characters_touch_only_each_other() {
    assert_plain("1 'a' 'b' 2", &["1 ab 2"]);
    assert_plain("2 3⍴'abcdef'", &["abc", "def"]);
    assert_plain("2 3⍴'a' 'b' 'c' 'd' 'e' 10", &["ab  c", "de 10"]);
}

#[test]
fn higher_ranks_are_parted_by_blank_lines() {
    assert_plain(
        "2 2 1 1⍴1 2 3 40",
        &[" 1", "", " 2", "", "", " 3", "", "40"],
    );
    assert_plain("2 2 2⍴1=1 0", &["1 0", "1 0", "", "1 0", "1 0"]);
}

#[test]
fn empty_arrays_are_blank() {
    assert_plain("⍬", &[""]);
    assert_plain("3 0⍴0", &["", "", ""]);
    assert_plain("0 1E15⍴⊂1 2", &[""]);
    assert_boxed("⍬ 1 ''", &["┌┬─┬┐", "││1││", "└┴─┴┘"]);
}

#[test]
fn nested_items_have_a_margin() {
    assert_plain("2 (3 4)", &["2  3 4"]);
    assert_plain("(1 2)(3 4) 5 6", &[" 1 2  3 4  5 6"]);
    assert_plain("⊂⊂'ab'", &["  ab"]);
    assert_plain("1 (2 2⍴⍳4) 5", &["1  1 2  5", "   3 4"]);
    assert_plain("2 2⍴'one' 1.5 'three' 30", &[" one     1.5", " three  30"]);
    assert_plain("2 1⍴⊂2 1⍴1 2", &[" 1", " 2", "", " 1", " 2"]);
}

#[test]
fn boxes_fit_their_contents() {
    assert_boxed("1 'a'", &["1 a"]);
    assert_boxed(
        "2 2⍴1 'ab' (2 1⍴¯1 2) (3 (4 5))",
        &[
            "┌──┬───────┐",
            "│1 │ab     │",
            "├──┼───────┤",
            "│¯1│┌─┬───┐│",
            "│ 2││3│4 5││",
            "│  │└─┴───┘│",
            "└──┴───────┘",
        ],
    );
    assert_boxed(
        "2 1 1⍴'ab' 'c'",
        &["┌──┐", "│ab│", "└──┘", "", "┌──┐", "│c │", "└──┘"],
    );
}

#[test]
fn storage_does_not_show() {
    assert_eq!(Array::from(vec![1.0, 1e9]).to_string(), "1 1000000000");
    let ragged = Array::from(vec![vec![1, 2], vec![], vec![3]]);
    assert_eq!(
        ragged.to_string(),
        picture("3↑(1 2)⍬(,3)'a'", false).unwrap()
    );
}

#[test]
fn arrays_too_large_to_show_are_refused() {
    let doubled = format!("a←1 2{} ⋄ a", " ⋄ a←a a".repeat(60));
    for text in [
        &doubled,
        "1E9 1E9 0⍴0",
        "1 (1E9 1E9 0⍴0)",
        "(1E6 0⍴0)(⍳1E4)",
    ] {
        for boxed in [false, true] {
            assert_eq!(picture(text, boxed).unwrap_err().kind(), ErrorKind::Limit);
        }
    }
    let huge = Session::default().execute(&doubled).unwrap().unwrap();
    assert!(huge.to_string().contains('…'));
}

#[test]
fn the_deepest_array_can_be_shown() {
    let deep = format!("{}1 1⍴7", "⊂".repeat(255));
    assert_plain(&deep, &[&format!("{}7", " ".repeat(255))]);
    assert_eq!(picture(&deep, true).unwrap().lines().count(), 511);
}
