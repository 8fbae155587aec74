//! `tlacheck tests Spec`. The tests may go to standard output, so all else goes to standard error.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use tempfile::TempPath;
use tlacheck_conformance::suite::{self, TestRules, TestSink, TestStep};
use tlacheck_report::{Console, Status, TestEncoder, TestFormat, TextStyle, Transcript, suite_sentences};

use super::RunFlags;
use crate::command::error::CommandError;

const BUFFER_BYTES: usize = 64 << 10;

#[derive(Debug, Args)]
pub(in crate::command) struct TestsFlags {
    /// The module, with or without .tla
    spec: PathBuf,
    /// What the tests must reach
    #[arg(long, value_enum, default_value_t)]
    cover: Cover,
    /// The most steps in a test, unless no shorter behavior gets as far [default: 1000]
    #[arg(long, value_name = "N")]
    max_length: Option<NonZeroU64>,
    /// A line for each step, or an ITF trace for each test
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Write all tests to this file [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write each test to a file of its own in this folder, which must be new or empty
    #[arg(long, value_name = "DIR", conflicts_with = "out")]
    out_dir: Option<PathBuf>,
    /// Write no tests, and only count them
    #[arg(long, conflicts_with_all = ["out", "out_dir"])]
    count: bool,
    #[command(flatten)]
    run: RunFlags,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Cover {
    #[default]
    Steps,
    States,
    Actions,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Format {
    #[default]
    Ndjson,
    Itf,
}

pub(in crate::command) fn write_tests(flags: &TestsFlags) -> Status {
    let console = &mut Transcript::new(io::stderr(), TextStyle::default());
    let run = match flags.run.prepare(&flags.spec, console) {
        Ok(run) => run,
        Err(status) => return status,
    };
    let mut output = match Output::open(flags, run.model.name()) {
        Ok(output) => output,
        Err(error) => return run.fail(console, &error),
    };
    let sink = (!flags.count).then_some(&mut output as &mut dyn TestSink);
    let generate = |session: tlacheck_conformance::Session<'_>| suite::generate(session, flags.rules(), sink);
    let summary = match run.model.in_session(
        &run.options,
        &run.cancel,
        &mut |event| run.tell(console, event),
        generate,
    ) {
        Ok(summary) => summary,
        // A closed pipe is the reader's choice, and no fault.
        Err(_) if output.is_closed => return Status::Success,
        Err(conclusion) => return run.give_up(console, &conclusion, "The tests are not complete"),
    };
    if let Err(error) = output.finish() {
        return run.fail(console, &error);
    }
    suite_sentences(&summary).iter().for_each(|sentence| drop(console.note(sentence)));
    Status::Success
}

impl TestsFlags {
    fn rules(&self) -> TestRules {
        let cover = match self.cover {
            Cover::Steps => suite::Cover::Steps,
            Cover::States => suite::Cover::States,
            Cover::Actions => suite::Cover::Actions,
        };
        TestRules {
            cover,
            max_length: self.max_length.map_or(TestRules::default().max_length, NonZeroU64::get),
        }
    }
}

struct Output<'a> {
    flags: &'a TestsFlags,
    encoder: TestEncoder,
    /// With a file for each test, there is none between two tests.
    out: Option<BufWriter<Box<dyn Write + Send>>>,
    /// It takes the place of the file of `--out` once it is whole, so a failure leaves that as it was.
    draft: Option<TempPath>,
    is_closed: bool,
}

impl<'a> Output<'a> {
    /// Fails now, and not after the search, if the tests have no place to go.
    fn open(flags: &'a TestsFlags, module: &str) -> Result<Output<'a>, CommandError> {
        let format = match flags.format {
            Format::Ndjson => TestFormat::Lines,
            Format::Itf => TestFormat::Itf,
        };
        let mut output = Output {
            flags,
            encoder: TestEncoder::new(format, module, 1),
            out: None,
            draft: None,
            is_closed: false,
        };
        let opened = match (&flags.out, &flags.out_dir) {
            (Some(path), _) => output.open_file(path),
            (_, Some(folder)) => make_empty_folder(folder),
            _ => {
                output.out = Some(buffered(io::stdout()));
                Ok(())
            }
        };
        opened.map_err(|cause| output.unwritable(cause))?;
        Ok(output)
    }

    fn open_file(&mut self, path: &Path) -> io::Result<()> {
        // A device, a pipe or a link must not be replaced.
        if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
            self.out = Some(buffered(File::create(path)?));
            return Ok(());
        }
        let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let (file, draft) =
            tempfile::Builder::new().make_in(folder, |draft| File::create_new(draft))?.into_parts();
        (self.out, self.draft) = (Some(buffered(file)), Some(draft));
        Ok(())
    }

    fn unwritable(&self, cause: io::Error) -> CommandError {
        let path = self.flags.out.clone().or_else(|| self.flags.out_dir.clone());
        CommandError::Unwritable { path: path.unwrap_or_else(|| "standard output".into()), cause }
    }

    fn write(
        &mut self,
        write: impl FnOnce(&mut TestEncoder, &mut BufWriter<Box<dyn Write + Send>>) -> io::Result<()>,
    ) -> io::Result<()> {
        if let (None, Some(folder)) = (&self.out, &self.flags.out_dir) {
            let extension = match self.flags.format {
                Format::Ndjson => "ndjson",
                Format::Itf => "itf.json",
            };
            self.out = Some(buffered(File::create_new(
                folder.join(format!("{:06}.{extension}", self.encoder.test())),
            )?));
        }
        let written = self.out.as_mut().map_or(Ok(()), |out| write(&mut self.encoder, out));
        written.inspect_err(|error| self.is_closed = error.kind() == io::ErrorKind::BrokenPipe)
    }

    fn finish(mut self) -> Result<(), CommandError> {
        let flushed = self.out.take().map_or(Ok(()), |mut out| out.flush());
        let draft = self.draft.take().zip(self.flags.out.as_ref());
        match flushed.and_then(|()| draft.map_or(Ok(()), |(draft, path)| Ok(draft.persist(path)?))) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(self.unwritable(cause)),
            _ => Ok(()),
        }
    }
}

impl TestSink for Output<'_> {
    fn step(&mut self, step: TestStep<'_>) -> io::Result<()> {
        self.write(|encoder, out| encoder.step(step, out))
    }

    fn end_test(&mut self) -> io::Result<()> {
        self.write(|encoder, out| encoder.end_test(out))?;
        self.out.take_if(|_| self.flags.out_dir.is_some()).map_or(Ok(()), |mut out| out.flush())
    }
}

fn buffered(out: impl Write + Send + 'static) -> BufWriter<Box<dyn Write + Send>> {
    BufWriter::with_capacity(BUFFER_BYTES, Box::new(out))
}

/// The tests of an earlier run would be taken for this one's.
fn make_empty_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    fs::read_dir(folder)?.next().map_or(Ok(()), |_| Err(io::ErrorKind::DirectoryNotEmpty.into()))
}
