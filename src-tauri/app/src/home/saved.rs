//! Listing and changing saved connections, keeping the store and the keychain in step.

use grantree_remote::connect::Connector;
use grantree_store::{ConnectionRecord, StoreError, keychain};
use secrecy::SecretString;

use super::form::LONGEST_NAME;
use super::{Endpoint, Home};
use crate::api::{AppError, ConnectionList, ConnectionRef, PasswordMode, SaveConnection, SavedConnection};

impl Home {
    pub async fn list_connections(&self) -> Result<ConnectionList, AppError> {
        let (records, keychain) = tokio::join!(self.store().await?.connections(), keychain::check());
        let connections = records?.into_iter().map(SavedConnection::try_from).collect::<Result<_, _>>()?;
        Ok(ConnectionList { connections, keychain_problem: keychain.err().map(AppError::from) })
    }

    pub async fn save_connection(&self, request: SaveConnection) -> Result<SavedConnection, AppError> {
        let SaveConnection { id, form, password, opening } = request;
        let store = self.store().await?;
        let before = match &id {
            Some(id) => Some(store.connection(id).await?),
            None => None,
        };
        let was_in_keychain = before.as_ref().is_some_and(|before| before.in_keychain);
        let mut record = form.record(id.unwrap_or_else(ConnectionRecord::new_id), was_in_keychain)?;
        // What could never connect is refused now, while the form is open.
        Connector::new(form.server.parameters()?, &self.environment)?;

        let keeps_password = form.password_mode == PasswordMode::Keychain;
        let password = self.password_of(password)?;
        self.write(&mut record, before.as_ref(), password.clone().filter(|_| keeps_password)).await?;
        self.for_opening.replace(&record.id, password.filter(|_| opening && form.password_mode == PasswordMode::Ask));
        // If the entry cannot be removed now it stays on record, and the next save or the deletion tries again.
        if !keeps_password && was_in_keychain && keychain::remove(&record.id).await.is_ok() {
            record.in_keychain = false;
            store.update_connection(&record).await?;
        }
        record.try_into()
    }

    /// The copy gets the password too, if the keychain gives it up.
    pub async fn duplicate_connection(&self, request: ConnectionRef) -> Result<SavedConnection, AppError> {
        let store = self.store().await?;
        let original = store.connection(&request.id).await?;
        let password = if SavedConnection::try_from(original.clone())?.has_password {
            keychain::read(&original.id).await.ok().flatten()
        } else {
            None
        };
        let name = name_for_copy(&original.name, &store.connections().await?);
        let mut copy = ConnectionRecord { id: ConnectionRecord::new_id(), name, in_keychain: false, ..original };
        self.write(&mut copy, None, password).await?;
        copy.try_into()
    }

    pub async fn delete_connection(&self, request: ConnectionRef) -> Result<(), AppError> {
        let store = self.store().await?;
        let record = match store.connection(&request.id).await {
            Err(StoreError::NoSuchConnection) => return Ok(()),
            record => record?,
        };
        store.remove_connection(&record.id).await?;
        if !record.in_keychain {
            return Ok(());
        }
        keychain::remove(&record.id).await.map_err(|error| AppError {
            message: format!("`{}` was deleted, but not its password: {error}", record.name),
            help: Some(format!("Remove the keychain's `grantree` entry for `{}` yourself.", record.id)),
            ..error.into()
        })
    }

    /// Gives the new password to each saved connection that signs in as `endpoint` does. Returns what is left to do.
    pub(crate) async fn follow_password(&self, endpoint: &Endpoint, password: &SecretString) -> Vec<String> {
        endpoint.connector.renew_password(password.clone());
        let records = async { Ok::<_, AppError>(self.store().await?.connections().await?) };
        let mut notices = Vec::new();
        let mut is_kept = false;
        for record in records.await.unwrap_or_default() {
            let Ok(saved) = SavedConnection::try_from(record) else { continue };
            let theirs =
                saved.form.server.parameters().ok().and_then(|found| Connector::new(found, &self.environment).ok());
            let ours = &endpoint.connector;
            if saved.has_password
                && theirs.is_some_and(|theirs| (theirs.address(), theirs.user()) == (ours.address(), ours.user()))
            {
                is_kept = true;
                notices.push(match keychain::write(&saved.id, password.clone()).await {
                    Ok(()) => format!("the keychain has the new password for `{}`", saved.form.name),
                    Err(error) => format!(
                        "`{}` still has the old password, because {error}: edit that connection",
                        saved.form.name
                    ),
                });
            }
        }
        let elsewhere = "this connection's password is not in the keychain: change it wherever else it is kept";
        notices.extend((!is_kept).then(|| elsewhere.to_owned()));
        notices
    }

    /// Writes both the record and the password, or neither.
    async fn write(
        &self,
        record: &mut ConnectionRecord,
        before: Option<&ConnectionRecord>,
        password: Option<SecretString>,
    ) -> Result<(), AppError> {
        let store = self.store().await?;
        record.in_keychain |= password.is_some();
        match before {
            Some(_) => store.update_connection(record).await?,
            None => store.add_connection(record).await?,
        }
        let Some(password) = password else { return Ok(()) };
        let Err(error) = keychain::write(&record.id, password).await else { return Ok(()) };
        match before {
            Some(before) => store.update_connection(before).await?,
            None => store.remove_connection(&record.id).await?,
        }
        Err(AppError { message: format!("nothing was saved, because {error}"), ..error.into() })
    }
}

fn name_for_copy(name: &str, existing: &[ConnectionRecord]) -> String {
    let stem: String = name.chars().take(LONGEST_NAME - " copy 1000".len()).collect();
    let (mut name, mut number) = (format!("{stem} copy"), 1);
    while existing.iter().any(|record| record.name.eq_ignore_ascii_case(&name)) {
        number += 1;
        name = format!("{stem} copy {number}");
    }
    name
}
