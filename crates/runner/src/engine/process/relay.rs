//! Receives the relay's messages, and says which process is at fault when that fails.

use sculpt_model::codec::Message;
use sculpt_net::{Link, RelayMessage};

use super::member::{Loss, Member};

/// The relay's next message. A broken link, or a message that a robot is lost, is an error.
pub(super) async fn receive<F: Message>(relay: &mut Link) -> Result<RelayMessage<F>, Loss> {
    match relay.receive().await {
        Ok(RelayMessage::Lost { robot, cause }) => Err(Loss::new(Member::Robot(robot), cause)),
        Ok(message) => Ok(message),
        Err(error) => Err(Loss::new(Member::Relay, error)),
    }
}

/// Like [`receive`], but also fails if `death` resolves first or the relay goes silent.
pub(super) async fn receive_while_alive<F: Message>(
    relay: &mut Link,
    death: impl Future<Output = Loss>,
) -> Result<RelayMessage<F>, Loss> {
    let silence = relay.silence();
    tokio::select! {
        biased;
        loss = death => Err(loss),
        received = receive(relay) => received,
        hung = silence => Err(Loss::new(Member::Relay, hung)),
    }
}

/// Robots cannot join a relay that has hung, so this must pass before they are blamed for it.
pub(super) async fn confirm_alive(relay: &Link) -> Result<(), Loss> {
    let confirmed = relay.confirm_alive().await;
    confirmed.map_err(|error| Loss::new(Member::Relay, error))
}

pub(super) fn out_of_turn() -> Loss {
    Loss::new(Member::Relay, "it sent a message out of turn")
}
