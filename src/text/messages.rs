//! Where notes, warnings and plug-ins' output go. The library itself prints nothing.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::one_line;

const MAX_PLUGIN_LINES: usize = 100;
const MAX_PLUGIN_CHARS: usize = 300;

/// One call's listener.
#[derive(Clone, Default)]
pub(crate) struct Messages {
    listener: Option<Listener>,
    plugin_lines: Arc<AtomicUsize>,
}

pub(crate) type Listener = Arc<dyn Fn(&str) + Send + Sync>;

impl Messages {
    pub(crate) fn new(listener: Option<Listener>) -> Self {
        Self { listener, ..Self::default() }
    }

    pub(crate) fn say(&self, line: &str) {
        self.listener.iter().for_each(|listener| listener(&one_line(line)));
    }

    /// Passes on what a plug-in printed, within bounds.
    pub(crate) fn relay(&self, plugin: &str, line: &str) {
        let line: String = line.chars().take(MAX_PLUGIN_CHARS).collect();
        match self.plugin_lines.fetch_add(1, Relaxed) {
            ..MAX_PLUGIN_LINES => self.say(&format!("[{plugin}] {line}")),
            MAX_PLUGIN_LINES => self.say(&format!(
                "note: plug-ins have printed {MAX_PLUGIN_LINES} lines; no more are shown"
            )),
            _ => {}
        }
    }
}
