//! Writes small STEP files the way that Parasolid does, with no seams. OpenCASCADE's are in the FreeCAD add-on's tests.

pub const MM: &str = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))";

/// The bottom of the round pocket in a [`Step::block`].
#[derive(Clone, Copy)]
pub enum Floor {
    Flat,
    /// Its tip is 3 lower.
    Cone,
    Bowl,
    /// Of radius 2, round a flat floor 2 lower.
    Fillet,
    /// A flat one, as a spline that sags by 1 in the middle and so misses its edge.
    Sagging,
}

#[derive(Default)]
pub struct Step(Vec<String>);

impl Step {
    pub fn add(&mut self, entity: impl Into<String>) -> String {
        self.0.push(entity.into());
        format!("#{}", self.0.len())
    }

    pub fn point(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"))
    }

    fn direction(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("DIRECTION('',({x:?},{y:?},{z:?}))"))
    }

    pub fn frame(&mut self, origin: [f64; 3], z: [f64; 3]) -> String {
        let (origin, z) = (self.point(origin), self.direction(z));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},$)"))
    }

    fn upright(&mut self, z: f64) -> String {
        self.frame([30.0, 20.0, z], [0.0, 0.0, 1.0])
    }

    fn corner(&mut self, at: [f64; 3]) -> String {
        let point = self.point(at);
        self.add(format!("VERTEX_POINT('',{point})"))
    }

    fn bound(&mut self, edges: &[(&str, bool)]) -> String {
        let way = |is_forward: bool| if is_forward { ".T." } else { ".F." };
        let uses: Vec<_> =
            edges.iter().map(|(edge, it)| self.add(format!("ORIENTED_EDGE('',*,*,{edge},{})", way(*it)))).collect();
        let one = self.add(format!("EDGE_LOOP('',({}))", uses.join(",")));
        self.add(format!("FACE_BOUND('',{one},.T.)"))
    }

    fn circle(&mut self, radius: f64, z: f64) -> String {
        let (frame, corner) = (self.upright(z), self.corner([30.0 + radius, 20.0, z]));
        let circle = self.add(format!("CIRCLE('',{frame},{radius:?})"));
        self.add(format!("EDGE_CURVE('',{corner},{corner},{circle},.T.)"))
    }

    /// The air is against the surface's normal.
    fn face(&mut self, surface: String, bounds: &[String]) -> String {
        let surface = self.add(surface);
        self.add(format!("ADVANCED_FACE('',({}),{surface},.F.)", bounds.join(",")))
    }

    /// The faces of a block of 60 x 40 x 12 under Z = 0, with a pocket of radius 6 in its middle, whose wall is 4 high.
    pub fn block(&mut self, floor: Floor) -> Vec<String> {
        let at = |corner: usize| [60.0 * (corner & 1) as f64, 20.0 * (corner & 2) as f64, -3.0 * (corner & 4) as f64];
        let corners: Vec<_> = (0..8).map(|corner| self.corner(at(corner))).collect();
        let (mouth, foot, mut edges) =
            (self.circle(6.0, 0.0), self.circle(6.0, -4.0), std::collections::HashMap::new());
        let mut faces = Vec::new();
        for side in [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]] {
            let ends = [0, 1, 2, 3].map(|at| (side[at], side[(at + 1) % 4]));
            let uses = ends.map(|(from, to): (usize, usize)| {
                let (a, b) = (from.min(to), from.max(to));
                let edge = edges.entry((a, b)).or_insert_with(|| {
                    let (start, along) = (self.point(at(a)), self.direction(at(b - a)));
                    let vector = self.add(format!("VECTOR('',{along},1.)"));
                    let line = self.add(format!("LINE('',{start},{vector})"));
                    self.add(format!("EDGE_CURVE('',{},{},{line},.T.)", corners[a], corners[b]))
                });
                (edge.clone(), from < to)
            });
            let mut bounds = vec![self.bound(&uses.each_ref().map(|(edge, way)| (edge.as_str(), *way)))];
            bounds.extend(faces.is_empty().then(|| self.bound(&[(&mouth, false)])));
            let frame = self.frame(at(side[0]), at(7 ^ side[0] ^ side[2]));
            faces.push(self.face(format!("PLANE('',{frame})"), &bounds));
        }
        let (frame, wall) = (self.upright(-4.0), [self.bound(&[(&mouth, true)]), self.bound(&[(&foot, false)])]);
        faces.push(self.face(format!("CYLINDRICAL_SURFACE('',{frame},6.)"), &wall));
        let mut bounds = vec![self.bound(&[(&foot, true)])];
        let surface = match floor {
            Floor::Flat => format!("PLANE('',{frame})"),
            Floor::Cone => format!("CONICAL_SURFACE('',{frame},6.,{:?})", 2f64.atan()),
            Floor::Bowl => format!("SPHERICAL_SURFACE('',{frame},6.)"),
            Floor::Fillet => {
                let (inner, lower) = (self.circle(4.0, -6.0), self.upright(-6.0));
                let flat = [self.bound(&[(&inner, true)])];
                faces.push(self.face(format!("PLANE('',{lower})"), &flat));
                bounds.push(self.bound(&[(&inner, false)]));
                format!("TOROIDAL_SURFACE('',{frame},4.,2.)")
            }
            Floor::Sagging => {
                let mut row =
                    |x: f64| [12.0, 20.0, 28.0].map(|y| self.point([x, y, if x + y == 50.0 { -8.0 } else { -3.0 }]));
                let rows = [22.0, 30.0, 38.0].map(|x| format!("({})", row(x).join(","))).join(",");
                format!("BEZIER_SURFACE('',2,2,({rows}),.UNSPECIFIED.,.F.,.F.,.F.)")
            }
        };
        faces.push(self.face(surface, &bounds));
        faces
    }

    pub fn solid(&mut self, name: &str, faces: &[String]) -> String {
        let shell = self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        self.add(format!("MANIFOLD_SOLID_BREP('{name}',{shell})"))
    }

    /// A product's representation, with these items in that unit.
    pub fn part(&mut self, name: &str, items: &[String], unit: &str) -> String {
        let unit = self.add(unit);
        let context = self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT(({unit})) REPRESENTATION_CONTEXT('',''))"
        ));
        let product = self.add(format!("PRODUCT('','{name}','',())"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('','',{formation},$)"));
        let shape = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        let representation = self.add(format!("SHAPE_REPRESENTATION('',({}),{context})", items.join(",")));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"));
        representation
    }

    pub fn text(&self) -> String {
        let data: String = (1..).zip(&self.0).map(|(id, entity)| format!("#{id} = {entity};\n")).collect();
        format!("ISO-10303-21;\nHEADER;\nFILE_NAME('a;b');\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n")
    }
}

/// A file of one block.
pub fn block(floor: Floor) -> String {
    let mut step = Step::default();
    let faces = step.block(floor);
    let solid = step.solid("", &faces);
    step.part("block", &[solid], MM);
    step.text()
}
