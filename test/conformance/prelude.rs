// What the generated Rust stands on.
use std::cell::{Cell, RefCell};

thread_local! {
    static NEXT: Cell<u32> = Cell::new(0);
    static DROPS: RefCell<String> = RefCell::new(String::new());
}

/// A value that logs its drop. Each one, a clone too, has the next number.
struct D(u32);

impl D {
    fn new() -> D { D(NEXT.replace(NEXT.get() + 1)) }
    fn get(&self) {}
    fn bump(&mut self) {}
}
impl Clone for D {
    fn clone(&self) -> D { D::new() }
}
impl Drop for D {
    fn drop(&mut self) { DROPS.with_borrow_mut(|log| *log += &format!(" {}", self.0)) }
}

#[derive(Clone)]
struct Pair { a: D, b: D }

/// A struct that cannot be taken apart.
#[derive(Clone)]
struct Sealed { a: D, b: D }
impl Drop for Sealed { fn drop(&mut self) {} }

fn flag() -> bool { NEXT.get() > 0 }

fn report(program: fn()) {
    NEXT.set(0);
    program();
    println!("ok{}", DROPS.take());
}

/// A result in the JSON that the tests make of this library's result.
trait Json { fn json(&self) -> String; }

macro_rules! as_displayed {
    ($($t:ty)*) => { $(impl Json for $t { fn json(&self) -> String { self.to_string() } })* };
}
as_displayed!(bool u8 u16 i32 i64 usize);

impl Json for () { fn json(&self) -> String { "null".into() } }
impl Json for char { fn json(&self) -> String { self.to_string().json() } }
impl Json for String { fn json(&self) -> String { self.as_str().json() } }
impl Json for str {
    fn json(&self) -> String {
        let escape = |c: char| match c {
            '"' | '\\' | '\0'..='\x1f' | '\x7f'..='\u{a0}' | '\u{2028}' => format!("\\u{:04x}", c as u32),
            _ => c.to_string(),
        };
        format!("\"{}\"", self.chars().map(escape).collect::<String>())
    }
}
impl Json for std::cmp::Ordering { fn json(&self) -> String { (*self as i32).json() } }
impl<T: Json + ?Sized> Json for &T { fn json(&self) -> String { (**self).json() } }
impl<T: Json> Json for Option<T> { fn json(&self) -> String { self.as_ref().map_or("null".into(), T::json) } }
impl<T: Json> Json for Vec<T> { fn json(&self) -> String { self[..].json() } }
impl<T: Json> Json for [T] {
    fn json(&self) -> String { format!("[{}]", self.iter().map(T::json).collect::<Vec<_>>().join(",")) }
}
impl<A: Json, B: Json> Json for (A, B) { fn json(&self) -> String { format!("[{},{}]", self.0.json(), self.1.json()) } }
impl Json for Result<usize, usize> {
    fn json(&self) -> String { format!("{{\"found\":{},\"index\":{}}}", self.is_ok(), self.unwrap_or_else(|at| at)) }
}
impl<T: Json> Json for Result<T, std::str::Utf8Error> {
    fn json(&self) -> String { self.as_ref().map_or_else(|e| ("Utf8Error", (e.valid_up_to(), e.error_len())).json(), T::json) }
}

fn all<I: Iterator>(items: I) -> Vec<I::Item> { items.collect() }

fn answer(case: impl FnOnce() -> String + std::panic::UnwindSafe) {
    std::panic::set_hook(Box::new(|_| {}));
    println!("{}", std::panic::catch_unwind(case).unwrap_or("\"panic\"".into()));
}
