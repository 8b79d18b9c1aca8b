//! One strategy with its fields: named, resolved at a K and T, and built into a player.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Map, Value as Json, json};

use super::limits::MAX_NAME;
use super::param_value::Scope;
use super::problem::{Problem, Span, problem};
use super::ron_value::{Fields, RonKind, RonValue, joined};
use crate::game::{
    Affects, Build, BuiltCasino, CasinoPlayer, Context, GamblerPlayer, Game, Identity, Kind, Param,
    Setup, SetupError, Strategy,
};
use crate::math::{Formula, Key};

/// One strategy with one value for each parameter that was given.
#[derive(Clone)]
pub(super) struct Spec {
    pub(super) strategy: Arc<Strategy>,
    pub(super) fields: Fields,
    pub(super) span: Span,
}

impl Spec {
    pub(super) fn spelling(&self) -> String {
        spelling(self.strategy.name, &self.fields)
    }

    pub(super) fn size(&self) -> usize {
        1 + self.fields.0.iter().map(|(_, value)| value.size()).sum::<usize>()
    }
}

pub(super) fn spelling(name: &str, fields: &Fields) -> String {
    if fields.0.is_empty() {
        return name.into();
    }
    format!("{name}({})", joined(fields.0.iter().map(|(key, value)| format!("{key}: {value}"))))
}

/// The name that the user gave, or else the spelling, cut short if it is very long.
pub(super) fn named(given: Option<&RonValue>, spelling: String) -> Result<String, Problem> {
    let Some(node) = given else {
        if spelling.chars().count() <= MAX_NAME {
            return Ok(spelling);
        }
        let tag = Key::new(&[&spelling]).to_string();
        return Ok(format!("{}.. #{}", spelling.chars().take(60).collect::<String>(), &tag[..8]));
    };
    let name = node.text("name")?;
    if name.trim().is_empty() || name.chars().count() > MAX_NAME {
        let fix = format!("use 1 to {MAX_NAME} characters");
        return problem(&node.span, "the name is empty or too long", fix);
    }
    Ok(name.into())
}

pub(super) fn fields_of(
    node: &RonValue,
    of: &str,
    known: &[&'static str],
) -> Result<Fields, Problem> {
    match &node.value {
        RonKind::Call(_, fields) => Fields::new(fields, known, &format!("`{of}`")),
        RonKind::Tuple(_, items) => {
            let example =
                joined(known.iter().zip(items).map(|(key, item)| format!("{key}: {item}")));
            let fix = format!("write `{of}({example})`; its fields are {}", known.join(", "));
            problem(&items.first().unwrap_or(node).span, "parameters need their names", fix)
        }
        _ => node.expected(of, "a name with fields", &format!("{of}({}: ..)", known[0])),
    }
}

/// One strategy at one K and T, with its parameters evaluated.
pub(super) struct ResolvedSpec {
    /// Its name in a family.
    pub(super) member: Option<String>,
    pub(super) spec: Spec,
    pub(super) game: Game,
    pub(super) values: Map<String, Json>,
}

/// A casino as it plays against a gambler, whose name is given for errors.
pub(super) type CasinoFor<'a> =
    Box<dyn Fn(&Arc<GamblerPlayer>, &str) -> Result<Arc<CasinoPlayer>, Problem> + 'a>;

impl ResolvedSpec {
    pub(super) fn new(
        member: Option<String>,
        spec: Spec,
        game: Game,
        context: &Context,
    ) -> Result<Self, Problem> {
        let mut scope = Scope { game, context, known: game.variables().into() };
        let mut values = Map::new();
        for param in &spec.strategy.params {
            let value = match (spec.fields.get(param.name), param.default) {
                (Some(node), _) => scope.value(param, node)?,
                (None, Some(default)) => {
                    let node = |value| RonValue { span: spec.span.clone(), value };
                    let mut default = node(RonKind::Text(default.into()));
                    if param.kind == Kind::PerArm {
                        default = node(RonKind::List(vec![default; game.arms]));
                    }
                    scope.value(param, &default).or_else(|Problem { cause, .. }| {
                        let fix = format!("give `{}` a value", param.name);
                        problem(&spec.span, format!("by default, {cause}"), fix)
                    })?
                }
                (None, None) if !param.always_recorded => continue,
                (None, None) if param.optional => Json::Null,
                (None, None) => {
                    let cause = format!("`{}` needs `{}`", spec.strategy.name, param.name);
                    return problem(
                        &spec.span,
                        cause,
                        format!("add `{}: ..`, {}", param.name, param.about),
                    );
                }
            };
            if spec.fields.get(param.name).is_none() {
                warn_of_zero(&spec, param, &value, context);
            }
            if let (Kind::Real | Kind::Count, Some(number)) = (param.kind, value.as_f64()) {
                scope.known.push((param.name, number));
            }
            values.insert(param.name.into(), value);
        }
        Ok(Self { member, spec, game, values })
    }

    pub(super) fn gambler(&self, context: &Context) -> Result<Arc<GamblerPlayer>, Problem> {
        let Build::Gambler(builder) = &self.spec.strategy.build else {
            unreachable!("only gamblers are read from the gamblers' side")
        };
        let (mut player, identity) = self.build(context, builder)?;
        player.identity = identity;
        Ok(Arc::new(player))
    }

    pub(super) fn casino(&self, context: &Context) -> Result<CasinoFor<'_>, Problem> {
        let Build::Casino(builder) = &self.spec.strategy.build else {
            unreachable!("only casinos are read from the casinos' side")
        };
        let (built, identity) = self.build(context, builder)?;
        let identified = move |mut player: CasinoPlayer| {
            player.identity = identity.clone();
            Arc::new(player)
        };
        Ok(match built {
            BuiltCasino::Same(player) => {
                let player = identified(player);
                Box::new(move |_, _| Ok(Arc::clone(&player)))
            }
            BuiltCasino::PerGambler(build) => Box::new(move |gambler, name| {
                build(gambler).map(&identified).map_err(|error| {
                    self.locate(SetupError {
                        cause: format!("against `{name}`: {}", error.cause),
                        ..error
                    })
                })
            }),
        })
    }

    /// Runs the strategy's builder on the values, and works out the player's identity.
    fn build<T>(
        &self,
        context: &Context,
        builder: impl FnOnce(&Setup) -> Result<T, SetupError>,
    ) -> Result<(T, Identity), Problem> {
        let (game, values) = (self.game, self.values.clone());
        let setup = Setup { game, context, values, fingerprints: Default::default() };
        let built = builder(&setup).map_err(|error| self.locate(error))?;
        let strategy = &self.spec.strategy;
        let counting = |affects| {
            let params = strategy.params.iter().filter(|param| param.affects == affects);
            let pairs: Vec<_> = params.map(|p| (p.name, setup.values.get(p.name))).collect();
            json!([strategy.name, pairs]).to_string()
        };
        let streams = counting(Affects::Streams);
        let mut code = format!("{} {}", strategy.outside, strategy.revision);
        let has_steps = |param: &Param| {
            param.kind == Kind::Schedule
                && Formula::deserialize(&setup.values[param.name]).is_ok_and(|f| f.has_steps())
        };
        if strategy.params.iter().any(has_steps) {
            // Games saved under the bare revision may have taken floor(1000^(1/3)) as 9.
            code += " exact steps";
        }
        let files = setup.fingerprints.take().iter().map(Key::to_string).collect();
        let results = Key::new(&[streams.clone(), counting(Affects::Results), code, files]);
        let identity = Identity {
            streams: Key::new(&[streams]).to_string(),
            results: results.to_string(),
            is_plugin: strategy.outside,
        };
        Ok((built, identity))
    }

    fn locate(&self, error: SetupError) -> Problem {
        let node = error.place.and_then(|param| self.spec.fields.get(param));
        error.at(node.map_or(&self.spec.span, |node| &node.span).clone())
    }
}

/// A default that is a formula was not meant to give 0, and hides it when it does.
fn warn_of_zero(spec: &Spec, param: &Param, value: &Json, context: &Context) {
    let is_zero = match param.kind {
        Kind::Real => value == 0.0,
        Kind::Schedule => *value == json!(Formula::Number(0.0)),
        _ => false,
    };
    if let Some(default) = param.default.filter(|text| is_zero && text.parse::<f64>().is_err()) {
        let (name, about, spelling) = (param.name, param.about, spec.spelling());
        let effect = match about.contains("learning rate") {
            true => ", so it never learns and plays like Uniform",
            false => "",
        };
        context.note(format!(
            "warning: in {spelling}, `{name}` ({about}) defaults to {default}, which is \
             0{effect}; give `{name}` a value"
        ));
    }
}
