// How a lit (not unlit, not toon) surface answers the studio lights. All colours are linear.

struct Surface {
    vec3 position;     // view space, metres
    vec3 normal;       // view space, unit length, on the side that faces the camera
    vec3 rest_normal;  // view space: the vertex normal, before any normal map
    vec3 albedo;
    float roughness;
    float metallic;
    float occlusion;   // 1 is open
    float clearcoat;   // KHR_materials_clearcoat's factor: a wet film
    float scatter;     // the material's extras.scatter: 0 is plastic, 1 is skin
};

// The lights keep their places beside the camera.
const vec3 KEY = normalize(vec3(-0.55, 0.47, 0.69));
const vec3 FILL = normalize(vec3(0.70, -0.15, 0.70));
const vec3 RIM = normalize(vec3(0.80, 0.38, -0.46));
const vec3 CATCHLIGHT = normalize(vec3(-0.48, 0.22, 0.85));  // below the key, so that no lid hides it
const vec3 KEY_COLOUR = vec3(1.0, 0.96, 0.92);
const vec3 FILL_COLOUR = vec3(0.16, 0.16, 0.18);
const vec3 RIM_COLOUR = vec3(0.58, 0.64, 0.74);
const vec3 SKY = vec3(0.19, 0.19, 0.21);
const vec3 GROUND = vec3(0.19, 0.145, 0.125);

// How far light spreads under skin, past the edge of the shadow. Red goes furthest.
const vec3 SKIN_WRAP = vec3(0.36, 0.20, 0.15);

vec3 surroundings(vec3 direction) {
    return mix(GROUND, SKY, 0.5 + 0.5 * direction.y);
}

// Lambert's law with a rounded corner that starts `wrap` beyond the edge of the shadow.
vec3 soft_diffuse(float facing, vec3 wrap) {
    vec3 corner = clamp(facing + wrap, vec3(0.0), 2.0 * wrap);
    return max(corner * corner / (4.0 * wrap), facing);
}

// GGX with Kelemen's visibility term, for a reflectance of 1.
float highlight(vec3 normal, vec3 view, vec3 light, float roughness) {
    vec3 halfway = normalize(view + light);
    float alpha = max(roughness * roughness, 0.02);
    float aligned = max(dot(normal, halfway), 0.0);
    float lobe = alpha / (aligned * aligned * (alpha * alpha - 1.0) + 1.0);
    float grazing = max(dot(light, halfway), 0.3);
    return lobe * lobe * max(dot(normal, light), 0.0) / (4.0 * grazing * grazing);
}

// What a wet film mirrors: a round soft box, and a smaller lamp that takes over when the eye looks away.
float wet_glint(vec3 mirrored) {
    return 3.0 * smoothstep(0.974, 0.994, dot(mirrored, CATCHLIGHT))
         + 0.22 * smoothstep(0.980, 0.999, dot(mirrored, FILL));
}

// Bright colours ease toward white instead of clipping; those below the knee are untouched.
vec3 roll_off(vec3 colour) {
    const float KNEE = 0.7;
    vec3 excess = max(colour - KNEE, 0.0);
    return min(colour, KNEE) + excess / (1.0 + excess / (1.0 - KNEE));
}

// Linear in the albedo until it rolls off: the vertex shader relies on that.
vec3 shade(Surface surface) {
    vec3 normal = surface.normal;
    vec3 view = normalize(-surface.position);
    vec3 mirrored = reflect(-view, surface.rest_normal);
    float edge = 1.0 - clamp(dot(normal, view), 0.0, 1.0);
    float open = surface.occlusion;

    vec3 wrap = mix(vec3(0.08), SKIN_WRAP, surface.scatter);
    vec3 rim = RIM_COLOUR * max(dot(normal, RIM), 0.0) * open * open;
    vec3 lamps = KEY_COLOUR * soft_diffuse(dot(normal, KEY), wrap) + FILL_COLOUR * max(dot(normal, FILL), 0.0);
    vec3 diffuse = (surroundings(normal) + lamps) * open + rim;

    // Where skin is painted dark it is a crease or under hair, and does not shine.
    float bare = mix(1.0, 2.0 * surface.albedo.g + 0.1, surface.scatter);
    vec3 reflectance = mix(vec3(0.04 * bare), surface.albedo, surface.metallic);
    vec3 gloss = KEY_COLOUR * highlight(normal, view, KEY, surface.roughness) * open;
    vec3 specular = reflectance * (gloss + surroundings(mirrored) * (0.5 + 1.5 * surface.metallic)) * open;
    vec3 sheen = rim * (0.14 * bare * (1.0 - surface.metallic) + 0.25 * surface.albedo) * edge * edge;

    vec3 colour = surface.albedo * (1.0 - surface.metallic) * diffuse + specular + sheen;
    return roll_off(colour + surface.clearcoat * wet_glint(mirrored));
}
