//! A swarm of users' programs with no relay: the world is in this process, and each program is its
//! child.

use std::io;

use sculpt_host::{ForkServer, Host, ProcessGroup};
use sculpt_model::program::{Advance, Report, Setup};
use sculpt_radio::{OpenFloor, World};

use crate::engine::limits::{Demand, Reservation};
use crate::engine::{Engine, EngineError, cannot};

pub(super) struct SimEngine {
    world: World<OpenFloor>,
    hosts: Vec<Host>,
    _group: ProcessGroup,
    _forks: Option<ForkServer>,
    _reservation: Reservation,
}

impl SimEngine {
    /// Returns once every program is ready, or has failed.
    pub(super) fn start(setup: &Setup) -> Result<Self, EngineError> {
        let reservation = Reservation::new(Demand::of_programs(setup.world().robots))?;
        let start = || {
            let (forks, group) = (ForkServer::for_programs(setup), ProcessGroup::new()?);
            let configs = setup.robot_configs();
            let hosts = configs
                .iter()
                .map(|config| Host::start(config, &group, forks.as_ref()));
            let mut engine = Self {
                world: OpenFloor::world(setup),
                hosts: hosts.collect::<io::Result<_>>()?,
                _group: group,
                _forks: forks,
                _reservation: reservation,
            };
            (0..configs.len()).try_for_each(|index| engine.wait_for(index))?;
            io::Result::Ok(engine)
        };
        start().map_err(cannot("start the programs"))
    }

    fn wait_for(&mut self, index: usize) -> io::Result<()> {
        while !self.hosts[index].poll()? {
            // If one program is stuck, others may be too, and their limits should run together.
            self.hosts.iter_mut().try_for_each(Host::glance)?;
        }
        Ok(())
    }
}

impl Engine<Setup> for SimEngine {
    fn advance(&mut self, Advance { orders, until }: Advance) -> Result<Report, EngineError> {
        for order in orders {
            self.world.obey(order);
        }
        loop {
            while let Some((robot, wake)) = self.world.wake_next(until) {
                self.hosts[robot.index()].wake(wake.clone());
            }
            let Some(robot) = self.world.awaited() else {
                return Ok(self.world.report(until));
            };
            self.wait_for(robot.index())
                .map_err(cannot("wait for a program"))?;
            self.world
                .answer(robot, &self.hosts[robot.index()].take_answer());
        }
    }
}
