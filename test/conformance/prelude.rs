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

// For the programs that keep an iterator, which log each callback, item and drop.
fn log(entry: String) { DROPS.with_borrow_mut(|log| *log += &format!(" {entry}")) }

struct O(i64);
impl Drop for O { fn drop(&mut self) { log(format!("d{}", self.0)) } }

/// The number that stands for an item in the log.
trait V { fn v(&self) -> i64; }
macro_rules! as_number {
    ($($t:ty)*) => { $(impl V for $t { fn v(&self) -> i64 { *self as i64 } })* };
}
as_number!(i64 u8 u16 usize char);
impl V for O { fn v(&self) -> i64 { self.0 } }
impl V for str { fn v(&self) -> i64 { self.bytes().fold(0, |all, b| (all * 31 + b as i64) % 997) } }
impl V for [i64] { fn v(&self) -> i64 { self.iter().fold(0, |all, n| (all * 31 + n + 1) % 997) } }
impl<T: V + ?Sized> V for &T { fn v(&self) -> i64 { (**self).v() } }
impl<T: V + ?Sized> V for &mut T { fn v(&self) -> i64 { (**self).v() } }
impl<A: V, B: V> V for (A, B) { fn v(&self) -> i64 { (self.0.v() * 31 + self.1.v()) % 997 } }

/// Logs a call of the callback `name`.
fn call(name: &str, item: &impl V) -> i64 { log(format!("{name}{}", item.v())); item.v() }

/// Logs what the program is given, which it never drops, and says whether that is anything.
fn given(item: Option<impl V>) -> bool {
    log(item.as_ref().map_or("-".into(), |item| format!("={}", item.v())));
    std::mem::ManuallyDrop::new(item).is_some()
}

/// The calls and the drops in their order, and then what was given.
fn logged(program: impl FnOnce()) -> String {
    program();
    let log = DROPS.take();
    let (given, others): (Vec<_>, Vec<_>) = log.split_whitespace().partition(|e| e.starts_with(['=', '-']));
    [others, given].concat().join(" ").json()
}
