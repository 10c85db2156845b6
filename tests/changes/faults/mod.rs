//! The world going wrong around Grantree. Each case ends in a clear message, with nothing half done in silence.

mod outages;
mod rivals;
mod settings;
mod stand_ins;
