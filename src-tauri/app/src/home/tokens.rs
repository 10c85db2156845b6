//! Ready password commands for the clouds' sign-in by token.

use super::Home;
use crate::api::{AppError, ErrorCode, ServerFields, TokenCommand};

impl Home {
    pub async fn token_commands(&self, server: ServerFields) -> Result<Vec<TokenCommand>, AppError> {
        let parameters = server.parameters()?;
        let word = |key: &str, otherwise: &'static str| shell_word(key, parameters.get(key).unwrap_or(otherwise));
        let (host, port, user) = (word("host", "localhost")?, word("port", "5432")?, word("user", "postgres")?);
        // A name such as `orders.abc.eu-west-1.rds.amazonaws.com` has the region, which the token is signed for.
        let region = host.split_once(".rds.amazonaws.com").and_then(|(start, _)| start.rsplit('.').next());
        let region = region.filter(|region| region.contains('-')).map(|region| format!(" --region {region}"));
        let aws = format!(
            "aws rds generate-db-auth-token --hostname {host} --port {port} --username {user}{}",
            region.unwrap_or_default()
        );
        let azure = "az account get-access-token --resource-type oss-rdbms --query accessToken --output tsv";
        let all = [
            ("aws", "Amazon RDS or Aurora", aws.as_str()),
            ("gcloud", "Cloud SQL", "gcloud sql generate-login-token"),
            ("alloydb", "AlloyDB", "gcloud auth print-access-token"),
            ("azure", "Azure", azure),
        ];
        Ok(all.map(|(id, title, command)| TokenCommand { id, title, command: command.to_owned() }).into())
    }
}

/// As both `sh` and `cmd` read it. They quote differently, so a value that is not safe in both is refused.
fn shell_word(key: &str, value: &str) -> Result<String, AppError> {
    let is_made_of =
        |also: &str| !value.starts_with('-') && value.chars().all(|c| c.is_alphanumeric() || also.contains(c));
    if is_made_of("._-@:") {
        Ok(value.to_owned())
    } else if is_made_of("._-@: +#,=/") {
        Ok(format!("\"{value}\""))
    } else {
        let message = format!("the {key} has a character that a shell would act on");
        Err(AppError::new(ErrorCode::InvalidInput, message).with_help("Write the password command yourself."))
    }
}
