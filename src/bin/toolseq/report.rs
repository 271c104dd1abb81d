//! Results as tables, in the job's units.

pub fn plan(plan: &toolseq::Plan) -> String {
    plan.to_json()
}

pub fn inspection(inspection: &toolseq::Inspection) -> String {
    inspection.to_json()
}
