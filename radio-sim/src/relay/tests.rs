//! A real relay on loopback, with the test playing every client.

use std::net::SocketAddr;
use std::sync::Arc;

use sculpt_grid::{Cell, Gate, Shape, Side};
use sculpt_model::layer::{AnyConfig, Layer};
use sculpt_model::paper::{Advance, Answer, FloorReport, Order, Report, Setup, SwarmSpec, Wake};
use sculpt_model::robot::{RobotId, RobotMessage, Timer};
use sculpt_model::spec::Timebase;
use sculpt_model::time::{Span, TrueTime};
use sculpt_net::{
    ClientRole, CloseReason, Link, LinkError, Listener, RelayCredentials, RelayMessage,
};
use tokio::task::JoinHandle;

use super::lost::LostClient;
use super::session;

const ROBOTS: u16 = 4;
const ANY_ROBOT: ClientRole = ClientRole::Robot(None);

fn robot(id: u16) -> ClientRole {
    ClientRole::Robot(Some(RobotId(id)))
}

pub(crate) fn setup() -> Setup {
    let root = Cell::from([0, 0]);
    let side = Side::South;
    let swarm = SwarmSpec {
        method: Default::default(),
        protocol: Default::default(),
        shape: Shape::new(Gate { root, side }, [root]).unwrap(),
        robots: ROBOTS,
        start: Default::default(),
        station: Default::default(),
        step: Span::from_secs(12),
        beacon: Span::from_secs(1),
        chassis: Default::default(),
        radio: Default::default(),
        clock: Default::default(),
        timing: Default::default(),
    };
    Setup {
        seed: 1,
        swarm: Arc::new(swarm),
        battery: None,
        untold_radio: None,
        walls: Vec::new(),
    }
}

struct Relay {
    address: SocketAddr,
    credentials: RelayCredentials,
    outcome: JoinHandle<Result<(), LostClient>>,
}

impl Relay {
    fn start() -> Self {
        let credentials = RelayCredentials::generate().unwrap();
        let listener = Listener::bind(([127, 0, 0, 1], 0).into(), &credentials).unwrap();
        Self {
            address: listener.address().unwrap(),
            outcome: tokio::spawn(session::serve(listener, credentials.clone(), None)),
            credentials,
        }
    }

    /// A client that has said nothing yet.
    async fn connect(&self) -> Link {
        let client = self.credentials.for_robot();
        sculpt_net::connect(self.address, &client, ANY_ROBOT)
            .await
            .unwrap()
    }

    async fn join(&self, role: ClientRole) -> Link {
        let client = match role {
            ClientRole::Orchestrator => self.credentials.for_orchestrator(),
            ClientRole::Robot(_) => self.credentials.for_robot(),
        };
        sculpt_net::join(self.address, &client, role).await.unwrap()
    }

    async fn orchestrator(&self) -> Orchestrator {
        let mut link = self.join(ClientRole::Orchestrator).await;
        link.send(&(setup().to_any(), Timebase::Virtual))
            .await
            .unwrap();
        Orchestrator {
            link,
            now: TrueTime::ZERO,
        }
    }

    async fn idle_robots(&self, count: u16) -> Vec<JoinHandle<LinkError>> {
        let mut robots = Vec::new();
        for _ in 0..count {
            let mut link = self.join(ANY_ROBOT).await;
            given_id(&mut link).await;
            robots.push(tokio::spawn(idle(link)));
        }
        robots
    }

    /// The run ends when its orchestrator is dropped.
    async fn assert_a_run_works(&self) -> Orchestrator {
        let mut orchestrator = self.orchestrator().await;
        self.idle_robots(ROBOTS).await;
        orchestrator.assert_time_passes().await;
        orchestrator
    }
}

struct Orchestrator {
    link: Link,
    now: TrueTime,
}

impl Orchestrator {
    async fn advance(&mut self, orders: Vec<Order>) -> Result<Report, RobotId> {
        self.now += Span::from_secs(10);
        let until = self.now;
        self.link.send(&Advance { orders, until }).await.unwrap();
        loop {
            match self
                .link
                .receive::<RelayMessage<FloorReport>>()
                .await
                .unwrap()
            {
                RelayMessage::Joined { .. } | RelayMessage::Surplus(_) => {}
                RelayMessage::Report(report) => return Ok(*report),
                RelayMessage::Lost { robot, .. } => return Err(robot),
            }
        }
    }

    async fn assert_time_passes(&mut self) {
        let report = self.advance(Vec::new()).await.unwrap();
        assert_eq!(report.now, self.now);
    }
}

async fn given_id(link: &mut Link) -> u16 {
    let (AnyConfig::Paper(config), Timer::Relay) = link.receive().await.unwrap() else {
        panic!("expected one of the paper's robots, on the virtual clock");
    };
    config.id.0
}

/// Wakes every second and does nothing, until the link ends.
async fn idle(mut link: Link) -> LinkError {
    loop {
        let wake_at = match link.receive::<Wake>().await {
            Ok(wake) => wake.now + Span::from_secs(1),
            Err(error) => return error,
        };
        let answer = Answer {
            wake_at,
            ..Answer::default()
        };
        link.send(&RobotMessage::Answer(answer)).await.unwrap();
    }
}

fn close_reason(error: LinkError) -> CloseReason {
    match error {
        LinkError::Dismissed(close_reason) => close_reason,
        other => panic!("expected a reason for closing, but {other}"),
    }
}

async fn refusal(link: Link) -> CloseReason {
    close_reason(link.closed().await)
}

#[tokio::test]
async fn a_wrong_secret_is_turned_away() {
    let relay = Relay::start();
    let for_robots = relay.credentials.for_robot();
    let for_orchestrator = relay.credentials.for_orchestrator();
    for (client, role) in [
        (for_robots, ClientRole::Orchestrator),
        (for_orchestrator, ANY_ROBOT),
    ] {
        let link = sculpt_net::join(relay.address, &client, role)
            .await
            .unwrap();
        assert_eq!(refusal(link).await, CloseReason::WrongSecret);
    }
    relay.assert_a_run_works().await;
}

#[tokio::test]
async fn a_wrong_version_is_turned_away() {
    let relay = Relay::start();
    let mut link = relay.connect().await;
    link.send(&"0.0.0").await.unwrap();
    assert_eq!(refusal(link).await, CloseReason::WrongVersion);
    relay.assert_a_run_works().await;
}

#[tokio::test]
async fn malformed_and_oversized_greetings_are_turned_away() {
    let relay = Relay::start();
    for (bytes, expected) in [
        (40, CloseReason::Malformed),
        (4_000, CloseReason::Oversized),
    ] {
        let mut link = relay.connect().await;
        link.send(&sculpt_net::VERSION).await.unwrap();
        link.send(&vec![0xff_u8; bytes]).await.unwrap();
        assert_eq!(refusal(link).await, expected);
    }
    relay.assert_a_run_works().await;
}

#[tokio::test]
async fn silent_clients_do_not_block_admission() {
    let relay = Relay::start();
    let mut silent = Vec::new();
    for _ in 0..40 {
        silent.push(relay.connect().await);
    }
    let _orchestrator = relay.assert_a_run_works().await;

    // Still connected, so the run did not wait for it to time out.
    let mut first = silent.swap_remove(0);
    first.send(&"0.0.0").await.unwrap();
    assert_eq!(refusal(first).await, CloseReason::WrongVersion);
}

#[tokio::test]
async fn an_id_is_given_once_before_the_run_and_during_it() {
    let relay = Relay::start();
    let mut orchestrator = relay.orchestrator().await;
    let mut first = relay.join(robot(2)).await;
    assert_eq!(given_id(&mut first).await, 2);
    tokio::spawn(idle(first));
    assert_eq!(
        refusal(relay.join(robot(2)).await).await,
        CloseReason::RoleTaken
    );

    relay.idle_robots(ROBOTS - 1).await;
    for (role, expected) in [
        (robot(0), CloseReason::RoleTaken),
        (robot(ROBOTS), CloseReason::NoSuchRobot),
        (ANY_ROBOT, CloseReason::SwarmFull),
        (ClientRole::Orchestrator, CloseReason::RoleTaken),
    ] {
        assert_eq!(refusal(relay.join(role).await).await, expected);
        orchestrator.assert_time_passes().await;
    }
}

#[tokio::test]
async fn robots_may_come_first_and_be_given_free_ids() {
    let relay = Relay::start();
    let mut early = Vec::new();
    for _ in 0..ROBOTS {
        early.push(relay.join(ANY_ROBOT).await);
    }
    let _orchestrator = relay.orchestrator().await;
    let mut ids = Vec::new();
    for link in &mut early {
        ids.push(given_id(link).await);
    }
    ids.sort();
    assert_eq!(ids, [0, 1, 2, 3]);
}

#[tokio::test]
async fn a_client_refuses_an_impostor_relay() {
    let impostor = Relay::start();
    let client = RelayCredentials::generate().unwrap().for_robot();
    let error = sculpt_net::join(impostor.address, &client, ANY_ROBOT)
        .await
        .unwrap_err();
    assert!(
        error.to_string().contains("invalid peer certificate"),
        "{error}"
    );
}

#[tokio::test]
async fn a_robot_that_answers_garbage_is_named() {
    let relay = Relay::start();
    let mut orchestrator = relay.orchestrator().await;
    relay.idle_robots(ROBOTS - 1).await;
    let mut babbler = relay.join(robot(3)).await;
    babbler.send(&"no answer").await.unwrap();
    assert_eq!(orchestrator.advance(Vec::new()).await, Err(RobotId(3)));
}

#[tokio::test]
async fn a_planned_crash_dismisses_one_robot_and_the_end_of_the_run_the_rest() {
    let relay = Relay::start();
    let mut orchestrator = relay.orchestrator().await;
    let mut robots = relay.idle_robots(ROBOTS).await;
    orchestrator.assert_time_passes().await;

    let crash = vec![Order::Crash(RobotId(1))];
    let report = orchestrator.advance(crash).await.unwrap();
    assert_eq!(report.floor.robots[1], None);
    assert_eq!(
        close_reason(robots.remove(1).await.unwrap()),
        CloseReason::Crashed
    );

    orchestrator.link.close(CloseReason::RunOver);
    for robot in robots {
        assert_eq!(close_reason(robot.await.unwrap()), CloseReason::RunOver);
    }
    relay.outcome.await.unwrap().unwrap();
}
