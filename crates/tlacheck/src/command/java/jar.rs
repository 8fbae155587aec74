//! What a jar holds for us: modules, the names of classes that may override them, and a manifest.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive};
use tlacheck_semantic::is_bundled;
use tlacheck_syntax::MAX_FILE_BYTES;

const MANIFEST: &str = "META-INF/MANIFEST.MF";
/// Where TLC looks for a module, in each entry of the class path.
const MODULE_FOLDERS: [&str; 2] = ["tla2sany/StandardModules/", ""];

#[derive(Debug, thiserror::Error)]
pub(super) enum JarError {
    #[error(transparent)]
    File(#[from] io::Error),
    #[error(transparent)]
    Archive(#[from] rawzip::Error),
}

#[derive(Debug, Default)]
pub(super) struct Jar {
    /// The name and the text of each module, without those that the bundled modules replace.
    pub(super) modules: Vec<(String, String)>,
    /// The paths of the classes that are in no package, or in one of TLC's.
    classes: Vec<String>,
    manifest: String,
}

impl Jar {
    pub(super) fn open(path: &Path) -> Result<Jar, JarError> {
        let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
        let archive = ZipArchive::from_file(File::open(path)?, &mut buffer)?;
        let (mut jar, mut texts) = (Jar::default(), Vec::new());
        let mut entries = archive.entries(&mut buffer);
        while let Some(entry) = entries.next_entry()? {
            let name = entry.file_path();
            let name = String::from_utf8_lossy(name.as_ref());
            if name.ends_with(".class") && (name.starts_with("tlc2/") || !name.contains('/')) {
                jar.classes.push(name.into_owned());
            } else if name == MANIFEST || module_name(&name).is_some() {
                texts.push((name.into_owned(), entry.wayfinder(), entry.compression_method()));
            }
        }
        let is_replaced = jar.is_tools() || jar.is_community();
        for (name, place, method) in texts {
            let module = module_name(&name);
            if is_replaced && module.is_some_and(is_bundled) {
                continue;
            }
            let entry = archive.get_entry(place)?;
            let contents: Box<dyn Read> = match method {
                CompressionMethod::STORE => Box::new(entry.reader()),
                _ => Box::new(DeflateDecoder::new(entry.reader())),
            };
            let mut bytes = Vec::new();
            entry.verifying_reader(contents).take(MAX_FILE_BYTES as u64).read_to_end(&mut bytes)?;
            let text = tlacheck_syntax::decode(&bytes).text;
            match module {
                Some(module) => jar.modules.push((module.to_owned(), text)),
                None => jar.manifest = text.replace("\n ", ""),
            }
        }
        Ok(jar)
    }

    pub(super) fn has_class(&self, path: &str) -> bool {
        self.classes.iter().any(|class| class == path)
    }

    /// Whether it is tla2tools.jar, under whatever name.
    pub(super) fn is_tools(&self) -> bool {
        self.has_class("tlc2/TLC.class")
    }

    /// Whether it is the jar of the community modules.
    pub(super) fn is_community(&self) -> bool {
        ["SequencesExt", "IOUtils"].iter().all(|name| self.has_class(&format!("tlc2/overrides/{name}.class")))
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.manifest.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':')).map(str::trim)
    }
}

fn module_name(entry: &str) -> Option<&str> {
    let stem = entry.strip_suffix(".tla")?;
    MODULE_FOLDERS.iter().find_map(|folder| stem.strip_prefix(folder).filter(|name| !name.contains('/')))
}
