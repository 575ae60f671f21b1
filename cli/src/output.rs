//! Printing that outlasts its reader. After `| head`, a command finishes its work and exits as it would have.

use std::{
    fmt::Arguments,
    io::{self, ErrorKind, Write},
    process,
};

/// Replaces the standard macro, which panics on a closed pipe, throughout the crate.
macro_rules! println {
    ($($words:tt)+) => { $crate::output::print_line(format_args!($($words)+)) };
}

/// Likewise. There is nowhere left to report a failure.
macro_rules! eprintln {
    ($($words:tt)+) => {{
        let _ = std::io::Write::write_fmt(&mut std::io::stderr(), format_args!("{}\n", format_args!($($words)+)));
    }};
}

pub struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(io::stdout().write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(io::stdout().flush(), ())
    }
}

pub fn print_line(line: Arguments) {
    if let Err(error) = Stdout.write_all(format!("{line}\n").as_bytes()) {
        eprintln!("Could not print: {error}");
        process::exit(1);
    }
}

fn unless_closed<T>(result: io::Result<T>, otherwise: T) -> io::Result<T> {
    result.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(otherwise) } else { Err(error) })
}
