//! The codes of what is found in a solid model.

use super::code::codes;

codes! {
    PROFILE_LEFT_OUT = "profile_left_out": "There is stock around the model, and its outer profile is not cut.";
    SLOPES_LEFT_OUT = "slopes_left_out": "Stock stays on the model's fillets, chamfers and other sloped faces.";
    HIDDEN_FACES_LEFT_OUT = "hidden_faces_left_out": "Some of the model's faces cannot be seen from above, and are not cut.";
    SELECTED_POCKETS_ONLY = "selected_pockets_only": "Only the pockets at the selected faces, and those above them, are planned.";
    MODEL_BEYOND_STOCK = "model_beyond_stock": "Some of the model lies outside the stock.";
}

// Model files.
codes! {
    SIDE_CHOSEN = "side_chosen": "No side was given, and the one from which most can be cut was taken.";
    MODEL_TURNED = "model_turned": "The model is turned, so that the side that was given is up.";
    MODEL_ASKEW = "model_askew": "No face of the model is level, so it may be tilted.";
    STOCK_ASSUMED = "stock_assumed": "The stock is the model's bounding box, with any margins.";
    FACES_COVERED = "faces_covered": "Some faces could not be read, and tools keep clear of all that they might take up.";
    FACE_NOT_READ = "face_not_read": "A face can neither be read nor covered.";
    MODEL_OPEN = "model_open": "The model's faces do not close.";
    ARCS_RECOVERED = "arcs_recovered": "Facets whose corners lie on a circle are cut as its arc.";
    BODY_UNKNOWN = "body_unknown": "The file has several bodies, and it must be said which to plan; or none of that name.";
    NO_BODY = "no_body": "The file has no solid body.";
    BODIES_LEFT_OUT = "bodies_left_out": "The file has other bodies, or loose surfaces, of which tools do not keep clear.";
}
