//! A job's device as a model, which jobs share if they only run it in other ways.

use super::file::{MagneticKeys, ModelKeys};
use super::{JobError, JobFile, Sources, device, skew, windings};
use crate::model::magnetic::Model;
use std::sync::Arc;

pub struct Discretised {
    identity: Option<Identity>,
    pub(super) model: Arc<Model>,
    /// Each triangle's physical surface.
    pub(super) regions: Vec<u64>,
    /// Those that the device draws, however it is run.
    pub(super) warnings: Vec<String>,
}

/// The keys that say what a device is, and the content of their files.
type Identity = (String, Vec<Vec<u8>>);

impl Discretised {
    /// The known one, if the job describes just that.
    pub(super) fn of(
        (file, keys): (&JobFile, &MagneticKeys),
        sources: &Sources,
        known: Option<&Arc<Self>>,
    ) -> Result<Arc<Self>, JobError> {
        let identity = identity(file, sources);
        if let Some(known) = known.filter(|it| identity.is_some() && it.identity == identity) {
            return Ok(known.clone());
        }
        let mut warnings = Vec::new();
        let (device, regions) = device::build(keys, sources, &mut warnings)?;
        let model = Model::new(device).map_err(|error| JobError(error.0))?;
        warnings.extend(windings::doubts(&model));
        let model = Arc::new(skew::apply(model, keys.rotor.as_ref(), &mut warnings)?);
        Ok(Arc::new(Self { identity, model, regions, warnings }))
    }
}

fn identity(file: &JobFile, sources: &Sources) -> Option<Identity> {
    let mut file = file.clone();
    let paths = file.paths().into_iter().filter(|(key, _)| key.starts_with("model."));
    let files = paths.map(|(_, path)| sources.file(path).to_vec()).collect();
    let ModelKeys::Magnetic(keys) = &mut file.model else { return None };
    keys.rotor.iter_mut().for_each(|rotor| rotor.rpm = None);
    for winding in &mut keys.winding {
        // The circuit depends on which are field windings, but not on their values.
        winding.direct = winding.is_field().then(Default::default);
        (winding.amplitude, winding.phase_degrees.0) = (None, 0.0);
    }
    Some((serde_json::to_string(keys).ok()?, files))
}
