# Expected: no warning, since this is the plane z = 0 of a uniaxial extension.
domain: {unbounded: plane}
fluid: {slender_body: {viscosity: 1}, ambient: [x, -y/2]}
bodies: [{name: b, position: [0, 1], circle: {radius: 1}}]
