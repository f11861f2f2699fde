"""The shaders. They keep to what GLSL 1.10 and GLSL ES 1.00 share, which Linux, macOS and Windows all compile.

Colours leave them multiplied by their opacity.
"""

ATTRIBUTES = "place", "more", "colour", "stance"
"""In the order of their locations."""
_PRECISION = """
#ifdef GL_ES
precision highp float;
#endif
"""  # not translated
BUILDING_VERTEX = """
attribute vec3 place;
attribute vec4 more;  // The storey, the rise, and the place on a map's level.
attribute vec4 colour;
uniform mat4 view;
uniform vec3 lifts;  // Of each storey, of the walls' tops, and of everything.
uniform vec3 plane;
uniform vec3 mapColumn;
uniform vec3 mapRow;
varying vec4 ink;
varying vec3 spot;
void main() {
    float z = place.z + more.x * lifts.x + min(more.y, lifts.y) + lifts.z;
    gl_Position = view * vec4(place.xy, z, 1.0);
    ink = vec4(colour.rgb * colour.a, colour.a);
    vec3 level = vec3(more.zw, 1.0);
    spot = vec3(dot(level, mapColumn), dot(level, mapRow), dot(vec3(place.xy, 1.0), plane));
}
"""  # not translated
PEOPLE_VERTEX = """
attribute vec3 place;
attribute vec4 more;  // The normal, and the tone.
attribute vec4 colour;
attribute vec4 stance;  // Where the feet are, and the heading.
uniform mat4 view;
uniform vec3 light;
varying vec4 ink;
varying vec3 spot;
void main() {
    mat2 turn = mat2(cos(stance.w), sin(stance.w), -sin(stance.w), cos(stance.w));
    gl_Position = view * vec4(stance.xyz + vec3(turn * place.xy, place.z), 1.0);
    vec3 toned = mix(colour.rgb, vec3(step(0.0, more.w)), abs(more.w));
    ink = vec4(toned * (0.78 + 0.3 * dot(vec3(turn * more.xy, more.z), light)), 1.0) * colour.a;
    spot = vec3(0.0);
}
"""  # not translated
FRAGMENT = (
    _PRECISION
    + """
uniform sampler2D map;
uniform vec4 section;
uniform float opacity;
varying vec4 ink;
varying vec3 spot;
void main() {
#ifdef CUT
    if (spot.z < 0.0) discard;
#endif
#if defined(MAP)
    gl_FragColor = texture2D(map, spot.xy) * opacity;
#elif defined(CUT)
    gl_FragColor = (gl_FrontFacing || ink.a < 0.99 ? ink : section) * opacity;
#else
    gl_FragColor = ink * opacity;
#endif
}
"""
)  # not translated
"""With CUT, what is before the plane is left out, and the insides of solids show as a section. MAP draws a map."""
