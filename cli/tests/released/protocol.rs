//! The .proto files. deploy/tests/python.sh also runs a job through a client that is generated from the released ones.

use std::collections::BTreeSet;
use std::path::Path;

use crate::lab::released;

#[test]
fn every_call_field_and_value_keeps_its_name_number_and_type() {
    let (then, now) = (facts(&released("")), facts(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../proto")));
    assert!(then.contains("driftzone.v1.Job.id = 1: uint64, Optional, false, None"), "{then:#?}");
    assert_eq!(then.difference(&now).collect::<Vec<_>>(), [""; 0]);
}

fn facts(root: &Path) -> BTreeSet<String> {
    let mut compiler = protox::Compiler::new([root]).unwrap();
    compiler.open_files(["driftzone/v1/coordinator.proto", "driftzone/v1/worker.proto"]).unwrap();
    let (pool, mut facts) = (compiler.descriptor_pool(), BTreeSet::new());
    for message in pool.all_messages() {
        facts.extend(message.fields().map(|field| {
            let oneof = field.containing_oneof().map(|oneof| oneof.name().to_owned());
            let (name, number, kind) = (field.full_name(), field.number(), field.kind());
            format!(
                "{name} = {number}: {kind:?}, {:?}, {}, {oneof:?}",
                field.cardinality(),
                field.supports_presence()
            )
        }));
    }
    for values in pool.all_enums() {
        facts.extend(values.values().map(|value| format!("{} = {}", value.full_name(), value.number())));
    }
    for service in pool.services() {
        facts.extend(service.methods().map(|call| {
            let (input, output) = (call.input(), call.output());
            let streams = (call.is_client_streaming(), call.is_server_streaming());
            format!("{}: {} -> {}, {streams:?}", call.full_name(), input.full_name(), output.full_name())
        }));
    }
    facts
}
