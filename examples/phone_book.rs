//! A phone book: two maps kept in step, one over a family for integers and one over a family for strings.
//!
//! ```text
//! printf 'add 0301234 Ada Lovelace\ncall Ada Lovelace\nwho 0301234\n' | cargo run --example phone_book
//! ```

use hashaudit_core::family::{Buckets, CarterWegman, PolyString};
use hashaudit_core::table::{ChainedMap, Drawn};
use std::io::{self, BufRead, Write};
use std::{fmt, str::FromStr};

const USAGE: &str = "commands: add NUMBER NAME, delete NUMBER, call NAME, who NUMBER";

/// A phone number's digits behind a 1, which keeps leading zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Number(u64);

impl FromStr for Number {
    type Err = String;

    fn from_str(digits: &str) -> Result<Self, String> {
        match format!("1{digits}").parse() {
            Ok(number) if (1..=18).contains(&digits.len()) => Ok(Self(number)),
            _ => Err(format!("{digits:?} is not a phone number: write 1 to 18 digits")),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.to_string()[1..])
    }
}

/// Each name has one number, and each number one name.
struct PhoneBook {
    names: ChainedMap<Number, String, Drawn<CarterWegman>>,
    numbers: ChainedMap<String, Number, Drawn<PolyString>>,
}

impl PhoneBook {
    fn new() -> Self {
        // The tables resize their families as they grow, so any size will do here.
        let buckets = Buckets::new(1).expect("1 is a number of buckets");
        let strings = PolyString::new(buckets).expect("the string family serves one bucket");
        Self {
            names: ChainedMap::with_hasher(Drawn::new(CarterWegman::new(buckets))),
            numbers: ChainedMap::with_hasher(Drawn::new(strings)),
        }
    }

    /// Pairs `number` with `name`. Whatever either was paired with before leaves both maps.
    fn add(&mut self, number: Number, name: &str) {
        self.delete(number);
        if let Some(old_number) = self.numbers.insert(name.to_owned(), number) {
            self.names.remove(&old_number);
        }
        self.names.insert(number, name.to_owned());
    }

    /// Forgets `number`, and returns whose it was.
    fn delete(&mut self, number: Number) -> Option<String> {
        let name = self.names.remove(&number)?;
        self.numbers.remove(&name);
        Some(name)
    }

    /// The number to dial for `name`.
    fn call(&self, name: &str) -> Option<Number> {
        self.numbers.get(name).copied()
    }

    /// Who is calling from `number`.
    fn caller(&self, number: Number) -> Option<&str> {
        self.names.get(&number).map(String::as_str)
    }

    /// Carries out one command and returns the answer.
    fn answer(&mut self, line: &str) -> Result<String, String> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let answer = match words[..] {
            ["add", number, ref name @ ..] if !name.is_empty() => {
                self.add(number.parse()?, &name.join(" "));
                Some("added".to_owned())
            }
            ["delete", number] => self.delete(number.parse()?).map(|name| format!("deleted {name}")),
            ["call", ref name @ ..] if !name.is_empty() => {
                self.call(&name.join(" ")).map(|number| format!("dialling {number}"))
            }
            ["who", number] => self.caller(number.parse()?).map(|name| format!("{name} is calling")),
            _ => return Err(USAGE.to_owned()),
        };
        Ok(answer.unwrap_or_else(|| "not found".to_owned()))
    }
}

fn main() -> io::Result<()> {
    let mut book = PhoneBook::new();
    for line in io::stdin().lock().lines() {
        match book.answer(&line?) {
            Ok(answer) => writeln!(io::stdout(), "{answer}")?,
            Err(error) => eprintln!("{error}"),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::StdRng};

    #[test]
    fn a_conversation_gets_the_right_answers() {
        let mut book = PhoneBook::new();
        for (command, answer) in [
            ("add 0301234 Ada Lovelace", "added"),
            ("call Ada Lovelace", "dialling 0301234"),
            ("who 0301234", "Ada Lovelace is calling"),
            ("who 301234", "not found"),
            ("delete 0301234", "deleted Ada Lovelace"),
            ("call Ada Lovelace", "not found"),
            ("delete 0301234", "not found"),
        ] {
            assert_eq!(book.answer(command).as_deref(), Ok(answer), "{command}");
        }
    }

    #[test]
    fn bad_commands_are_refused_and_change_nothing() {
        let mut book = PhoneBook::new();
        for command in ["", "add 12", "add 12x Ada", "add 1234567890123456789 Ada", "who", "ring Ada"] {
            assert!(book.answer(command).is_err(), "{command}");
        }
        assert!(book.names.is_empty() && book.numbers.is_empty());
    }

    #[test]
    fn both_maps_follow_a_plain_list_when_names_and_numbers_change_hands() {
        let (mut book, mut list) = (PhoneBook::new(), Vec::<(Number, String)>::new());
        let mut rng = StdRng::seed_from_u64(1);
        for _ in 0..2000 {
            let (number, name) = (Number(rng.random_range(100..160)), format!("name {}", rng.random_range(0..60)));
            list.retain(|entry| entry.0 != number);
            if rng.random_bool(0.8) {
                book.add(number, &name);
                list.retain(|entry| entry.1 != name);
                list.push((number, name));
            } else {
                book.delete(number);
            }
            assert_eq!((book.names.len(), book.numbers.len()), (list.len(), list.len()));
            for (number, name) in &list {
                assert_eq!((book.caller(*number), book.call(name)), (Some(name.as_str()), Some(*number)));
            }
        }
    }
}
