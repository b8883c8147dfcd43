//! The exact words for sets as the engine leaves them.

use std::fmt::Write;

use super::super::scope::ParameterScope;
use super::*;
use crate::arith::Linear;
use crate::text::spelling::Spell;

/// Parameters, and a set in awkward cells.
const REGIONS: &[(&str, &str)] = &[
    ("x", "x < 0 or x == 0 or x == 1"),
    ("x", "x == 0 or x == 1 or x == 2 or x == 3"),
    ("x", "x >= 0 and x <= 1"),
    ("x", "x <= 4 or x >= 2"),
    ("nat(x)", "x <= 0"),
    ("len(xs)", "xs >= 0"),
    ("len(xs)", "xs == 0 or xs >= 10"),
    ("n", "n <= 2 or n >= 4"),
    ("n", "n != 7 and n != -2"),
    ("n", "n < 0 or n == 1 or n == 2 or n == 4 or n == 7"),
    ("n", "n % 6 == 0 or n % 6 == 2 or n % 6 == 3 or n % 6 == 5"),
    ("n", "n < 0 or n == 0 or n == 2 or n >= 4 and n % 4 == 0 or n >= 6 and n % 4 == 2"),
    ("n", "n < -1 or n == -1 or n == 4 or n >= 0 and n % 6 == 0 or n > 4 and n % 6 >= 4"),
    ("n", "n >= 0 and n % 4 == 0 or n >= 1 and n % 4 == 1"),
    ("n", "n >= 0 and n % 2 == 1"),
    ("n", "n >= 0 and n % 5 == 0 and n != 15"),
    ("n", "n >= -99 and n <= 0 or n >= 1 and (n - 1) % 4096 >= 3996"),
    ("n", "n % 1000003 == 5 or n % 1000003 == 9"),
    ("n", "n <= 10**30"),
    ("n", "n < 2**256 and n >= -10**60"),
    ("n, bool(strict)", "strict == 0 or strict == 1 and n <= 3"),
    ("n, n is None", "n >= 1 and n is None == 0 or n is None == 1"),
    ("len(xs), xs is None", "xs >= 2 and xs is None == 0"),
    ("n, k", "k == 0 and n >= 1 or k >= 1 and k <= n - 1"),
    ("n, m", "n <= 0 and m <= 0 or n >= 1 and n == m"),
    ("a, b", "a < b or a >= b and b >= 1"),
    ("lo, hi", "lo == hi or hi >= lo + 4 and (lo - hi) % 4 == 0"),
    ("width, margin", "2 * margin - width + 5 >= 0"),
    ("len(text), size, overlap", "text == 0 or text >= 1 and size - overlap >= 1"),
    ("n, k", "k >= 1 and n % k == 0 or k <= -1 and n % -k == 0"),
    ("n, k", "k <= 0 or k >= 1 and n == 0 or k >= 1 and n >= k and n % k == 0"),
    ("n, k", "n == 0 or k >= 1 and n >= k and n % k == 0 or k < 0 and n <= k and n % -k == 0"),
    ("n, k", "k <= 0 or k >= 1 and n < 12 or n >= 12 and k >= 1 and 12 % k >= 1"),
    ("a, b", "b <= 0 or b >= 1 and a < 0 or a >= 0 and b >= 1 and a % b <= 2"),
    ("a, b", "b <= 0 or a <= 2 or (a - 3) % b >= b - 3"),
    ("n", "n >= 0 and n % 4 <= 1"),
    ("n", "n <= 0 or (n + 2) % 6 <= 2"),
    ("n", "n <= -18 and n % 8 != 1 and n % 8 != 4 or n == -14 or n >= -6 and n % 2 == 1"),
    ("n, bool(p)", "n + p <= 5"),
    ("a, b", "a <= 0 or a >= 1 and b <= 0 or gcd(a, b) >= 2"),
    ("n, a, b", "a <= 0 or b <= 0 or meets(a, n, b, n) == 0"),
    ("k, a, b", "meets(a, k, b, k) == 1"),
    (
        "total, size, overlap",
        "size <= overlap or total <= 0 or (total - 1) % (size - overlap) >= size - 1",
    ),
    (
        "len(xs), limit, keep",
        "limit >= 0 and (xs <= limit or xs > limit and keep != limit and keep <= 2 * limit)",
    ),
    ("nat(x), nat(y), nat(m)", "x == 3 and y == 5 and m == 15"),
    ("a, b, c, d", "a >= 1 and b >= 1 or c >= 1 and d >= 1"),
    ("a, b, c, d", "(a >= 1 or b >= 1) and (c >= 1 or d >= 1)"),
];

#[test]
fn regions_read_as_a_person_would_write_them() {
    let mut listing = String::new();
    for (list, text) in REGIONS {
        let parameters = parameters(list);
        let (holds, fails) = print_both(&set(text, &parameters), &parameters, &ample()).unwrap();
        writeln!(listing, "({list}): {text}\n    {holds}\n    {fails}").unwrap();
    }
    insta::assert_snapshot!(listing);
}

fn print(list: &str, text: &str) -> String {
    let parameters = parameters(list);
    RegionPrinter::new(&parameters).print(&set(text, &parameters), None, &ample())
}

#[test]
fn a_builtin_that_a_parameter_hides_is_not_called() {
    assert_eq!(print("len(xs), len", "xs <= len"), "xs.__len__() <= len");
    assert_eq!(
        print("a, gcd", "gcd(a, gcd) == 1"),
        "a >= 1 and gcd >= 1 and (a * gcd) // lcm(a, gcd) == 1"
    );
    assert_eq!(
        print("any, range", "meets(any, range, 7, range) == 1"),
        "any >= 1 and (True in ((range - k * any) % 7 == 0 \
         for k in __import__('builtins').range(range // any + 1)))"
    );
}

fn spelt(sum: &Linear, parameters: &[Parameter]) -> String {
    ParameterScope::new(parameters).written(|speller| speller.sum(sum).to_string())
}

#[test]
fn sums_add_before_they_subtract() {
    let parameters = parameters("a, len(xs), bool(p)");
    for text in ["len(xs) - a - 1", "5 - a", "-a - 2", "2 * (a % 3) - a // 2", "-(a % 3)", "0"] {
        assert_eq!(spelt(&python::sum(&python::parse(text), &parameters), &parameters), text);
    }
    assert_eq!(spelt(&Linear::from(Var(2)).plus(1), &parameters), "(1 if p else 0) + 1");
}

#[test]
fn a_constant_too_long_for_decimal_is_hexadecimal() {
    let huge = Int::new(3).pow(10_000);
    assert_eq!(spelt(&huge.clone().into(), &[]), format!("{:#x}", huge.to_big()));
}

#[test]
fn deep_terms_are_named_rather_than_nested() {
    let k = Linear::from(Var(1));
    let deep = (1..300).fold(Linear::from(Var(0)), |sum, step| sum.plus(1).quotient(&k.plus(step)));
    let text = spelt(&deep, &parameters("n, k"));
    let depths = text.bytes().scan(0, |depth, byte| {
        *depth += i32::from(byte == b'(') - i32::from(byte == b')');
        Some(*depth)
    });
    assert!(depths.max() < Some(50), "{text}");
    assert!(text.starts_with("[(_t0 := ") && text.ends_with("][-1]"), "{text}");
}

#[test]
fn many_isolated_points_become_one_list() {
    let squares: Vec<String> = (2..200).map(|root| (root * root).to_string()).collect();
    let text =
        squares.iter().map(|square| format!("n == {square}")).collect::<Vec<_>>().join(" or ");
    assert_eq!(print("n", &text), format!("n in ({})", squares.join(", ")));
}

#[test]
fn cells_that_there_is_no_time_to_study_say_what_they_share_once() {
    let parameters = parameters("a, b");
    let hurried = |text| {
        RegionPrinter::new(&parameters).print(&set(text, &parameters), None, &Budget::new(0))
    };
    assert_eq!(
        hurried("a % 3 == 0 and b % 5 == 1 or a % 3 == 1 and b % 5 == 1"),
        "a % 3 != 2 and b % 5 == 1"
    );
    assert_eq!(hurried("a >= b and a % 2 == 0 or a >= b and a % 2 == 1"), "a >= b");
    assert_eq!(
        hurried("a % 7 == 2 and a >= b or a % 7 == 2 and b >= 9"),
        "a % 7 == 2 and (a >= b or b >= 9)"
    );
    assert_eq!(
        hurried("b >= 1 and a % b == 0 and a >= 5 or b >= 1 and a % b == 0 and a <= -5"),
        "b >= 1 and (a <= -5 and a % b == 0 or a >= 5 and a % b == 0)"
    );
}

#[test]
fn an_abridged_region_keeps_its_plainest_part() {
    let parameters = parameters("n, k");
    let within = |text: &str, most| {
        RegionPrinter::new(&parameters).print_within(&set(text, &parameters), most, &ample()).text
    };
    let long = "n % 1009 == 17 and k % 2003 == 5 and n + k >= 100";
    assert_eq!(within(&format!("{long} or k == 7 or n <= -5"), 10), "n <= -5");
    assert_eq!(within("n % 1009 == 17 and n >= 0 and n <= 1000000", 10), "n == 17");
    assert_eq!(within(long, 10), "False");
}
