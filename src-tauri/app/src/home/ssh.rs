//! Which SSH host to go through, and the questions of `ssh` on their way to the window and back.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use grantree_remote::connect::{self, Asker, Connector, Parameters};
use secrecy::SecretString;
use tokio::sync::{oneshot, watch};

use super::{Home, locked};
use crate::api::{AnswerSsh, AppError, AwaitSshQuestion, ServerFields, SshQuestion};

pub(super) struct Questions {
    program: PathBuf,
    shown: watch::Sender<Option<SshQuestion>>,
    reply: Mutex<Option<oneshot::Sender<Option<SecretString>>>>,
    /// One question is shown at a time.
    turn: tokio::sync::Mutex<()>,
    last_id: AtomicU32,
}

/// Takes the question off the screen, also when its `ssh` has gone meanwhile.
struct Shown<'a>(&'a Questions);

impl Drop for Shown<'_> {
    fn drop(&mut self) {
        self.0.shown.send_replace(None);
    }
}

impl Questions {
    async fn ask(&self, question: connect::SshQuestion) -> Option<SecretString> {
        let _turn = self.turn.lock().await;
        let (_shown, (sender, reply)) = (Shown(self), oneshot::channel());
        *locked(&self.reply) = Some(sender);
        let connect::SshQuestion { host, text, is_about_host_key } = question;
        let id = self.last_id.fetch_add(1, Ordering::Relaxed);
        self.shown.send_replace(Some(SshQuestion { id, host, text, is_about_host_key }));
        reply.await.ok().flatten()
    }
}

impl Home {
    /// Reaches every server through `destination`, as `[USER@]HOST[:PORT]`, or if that is empty through no SSH host.
    #[must_use]
    pub fn with_ssh(self, destination: Option<String>) -> Self {
        Self { ssh: destination, ..self }
    }

    /// Has `ssh` ask through [`Self::ssh_question`]. `program` must begin with [`super::answer_ssh_if_asked`].
    #[must_use]
    pub fn asking_through(self, program: PathBuf) -> Self {
        let (shown, reply, turn, last_id) = Default::default();
        Self { questions: Some(Arc::new(Questions { program, shown, reply, turn, last_id })), ..self }
    }

    /// Waits until the question to show is another than the one that is shown.
    pub async fn ssh_question(&self, request: AwaitSshQuestion) -> Result<Option<SshQuestion>, AppError> {
        let Some(questions) = &self.questions else { return std::future::pending().await };
        let mut shown = questions.shown.subscribe();
        let changed = shown.wait_for(|now| now.as_ref().map(|question| question.id) != request.shown).await;
        Ok(changed.ok().and_then(|question| question.clone()))
    }

    pub async fn answer_ssh(&self, request: AnswerSsh) -> Result<(), AppError> {
        let is_shown = |all: &&Arc<Questions>| all.shown.borrow().as_ref().is_some_and(|shown| shown.id == request.id);
        if let Some(reply) = self.questions.as_ref().filter(is_shown).and_then(|all| locked(&all.reply).take()) {
            // Its `ssh` may have gone.
            reply.send(request.answer).ok();
        }
        Ok(())
    }

    /// `server` with the SSH host that [`Self::with_ssh`] was given, for saving.
    pub fn through_ssh(&self, server: &ServerFields) -> Result<ServerFields, AppError> {
        if self.ssh.is_none() {
            return Ok(server.clone());
        }
        ServerFields::of(self.with_ssh_host(server.parameters()?)?)
    }

    fn with_ssh_host(&self, mut parameters: Parameters) -> Result<Parameters, AppError> {
        match self.ssh.as_deref() {
            None => {}
            Some("") => drop((parameters.take("ssh"), parameters.take("ssh_key"))),
            Some(destination) => parameters.set("ssh", destination)?,
        }
        Ok(parameters)
    }

    /// Every connection from here is made by this.
    pub(super) fn connector_for(&self, parameters: Parameters) -> Result<Connector, AppError> {
        let asker = self.questions.clone().map(|questions| Asker {
            program: questions.program.clone(),
            ask: Arc::new(move |question| {
                let questions = Arc::clone(&questions);
                Box::pin(async move { questions.ask(question).await })
            }),
        });
        let connector = Connector::new(self.with_ssh_host(parameters)?, &self.environment)?;
        Ok(connector.with_patience(self.patience.clone()).with_asker(asker))
    }
}
