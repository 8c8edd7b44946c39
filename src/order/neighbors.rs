//! The variables that share a constraint, and how many of them are open.

use super::Checked;
use crate::engine::{Marks, Meter, Stop, Var, fit};
use crate::propagators::Network;

/// Room for the search from a variable up to its constraints, and down to their other variables.
#[derive(Default)]
pub(super) struct Neighbors {
    pending: Vec<Var>,
    found: Vec<Var>,
    above: Marks,
    below: Marks,
}

impl Neighbors {
    /// Visits each other variable of the user's that shares a constraint with `var`, once.
    #[inline]
    pub(super) fn for_each(
        &mut self,
        network: &Network,
        var: Var,
        meter: &mut Meter,
        visit: impl FnMut(Var),
    ) -> Result<(), Stop> {
        let checked = Checked::new(network, meter)?;
        if checked.is_tested(var) || network.stated.differences.is_grouped(var) {
            self.find(network, checked, var, meter)?;
            self.found.iter().copied().for_each(visit);
        } else {
            network.stated.differences.for_each_neighbor(var, visit);
        }
        meter.charge(8)
    }

    fn find(
        &mut self,
        network: &Network,
        checked: Checked<'_>,
        var: Var,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (Self { pending, found, above, below }, incidence) = (self, checked.incidence);
        above.clear(incidence.inputs.len());
        below.clear(incidence.inputs.len());
        below.insert(var);
        found.clear();
        network
            .stated
            .differences
            .for_each_neighbor(var, |other| found.extend(below.insert(other).then_some(other)));
        pending.clear();
        pending.push(var);
        while let Some(var) = pending.pop() {
            meter.charge(1)?;
            for scope in incidence.tests[var].iter().map(|&test| &incidence.scopes[test]) {
                meter.charge(1 + scope.len() / 4)?;
                found.extend(scope.iter().filter(|&&other| below.insert(other)));
            }
            pending.extend(incidence.readers[var].iter().filter(|&&reader| above.insert(reader)));
        }
        let mut next = 0;
        while let Some(&var) = found.get(next) {
            meter.charge(1)?;
            found.extend(incidence.inputs[var].iter().filter(|&&input| below.insert(input)));
            next += 1;
        }
        found.retain(|&var| (var as usize) < network.visible);
        Ok(())
    }
}

/// For each variable, the number of its neighbors that are not assigned.
#[derive(Default)]
pub(super) struct Degrees {
    /// The neighbors outside `counted`. The list grows to its full length when it is first read.
    degrees: Vec<u32>,
    counted: Vec<Var>,
    /// How much of `counted` is known to agree with the assigned variables.
    agreed: usize,
}

impl Degrees {
    /// Only the first so many variables stay assigned.
    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        self.agreed = self.agreed.min(len);
    }

    #[inline]
    pub(super) fn get(
        &mut self,
        network: &Network,
        assigned: &[Var],
        var: Var,
        neighbors: &mut Neighbors,
        meter: &mut Meter,
    ) -> Result<u32, Stop> {
        if self.degrees.len() < network.visible
            || self.agreed < assigned.len().max(self.counted.len())
        {
            self.update(network, assigned, neighbors, meter)
                .inspect_err(|_| *self = Self::default())?;
        }
        Ok(self.degrees[var as usize])
    }

    fn update(
        &mut self,
        network: &Network,
        assigned: &[Var],
        neighbors: &mut Neighbors,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Self { degrees, counted, agreed } = self;
        meter.check()?;
        for var in fit(degrees.len())..fit(network.visible) {
            let mut degree = 0;
            neighbors.for_each(network, var, meter, |_| degree += 1)?;
            degrees.push(degree);
        }
        // Trying another value on the same variable changes no degree.
        *agreed +=
            counted[*agreed..].iter().zip(&assigned[*agreed..]).take_while(|(a, b)| a == b).count();
        for var in counted.drain(*agreed..) {
            neighbors.for_each(network, var, meter, |other| degrees[other as usize] += 1)?;
        }
        for &var in &assigned[*agreed..] {
            neighbors.for_each(network, var, meter, |other| degrees[other as usize] -= 1)?;
            counted.push(var);
        }
        *agreed = assigned.len();
        Ok(())
    }
}
