// Smoothed particle hydrodynamics. The Rust twin explains each term.

fn stride(me: Walker, around: Surroundings) -> Stride {
    let body = me.body;
    var density = 0.0;
    var push = vec2f(0.0);
    var carried = vec2f(0.0);
    for (var strip = 0u; strip < around.window.strips; strip++) {
        let slots = strip_slots(around.window, strip);
        for (var slot = slots.x; slot < slots.y; slot++) {
            let other = neighbour(me, around, slot);
            if other.near {
                let h = sph.reach + other.radii;
                let distance = length(other.offset);
                let q = distance / h;
                let fall = 1.0 - q * q;
                let weight = 4.0 / (PI * h * h) * fall * fall * fall;
                let slope = 30.0 / (PI * h * h * h) * (1.0 - q) * (1.0 - q);
                let pressure = 0.5 * (body.pressure + bodies[slot].pressure) * slope / (CRUSH * CRUSH);
                density += weight;
                push -= (pressure + sph.stiffness * max(other.radii - distance, 0.0)) / distance * other.offset;
                carried += weight * bodies[slot].velocity;
            }
        }
    }
    let speed = me.speed / (1.0 + sph.hindrance * body.pressure);
    let blocked = saturate(me.speed - dot(body.velocity, me.heading)) * dot(me.heading, me.heading);
    let acceleration = (speed * me.heading - body.velocity) / sph.relaxation + push + sph.viscosity * carried + sph.jostling * blocked * me.jostle;
    let velocity = (body.velocity + acceleration * setup.step) / (1.0 + sph.viscosity * density * setup.step);
    return Stride(at_most(velocity, max(me.speed, 1.0)), sph.gas_constant * max(density - sph.rest_density, 0.0));
}
