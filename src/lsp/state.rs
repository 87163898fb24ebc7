//! All that a feature may read.

use super::background::Background;
use super::client::Client;
use super::workspace::Workspace;

pub struct ServerState {
    pub workspace: Workspace,
    pub background: Background,
    pub client: Client,
}
