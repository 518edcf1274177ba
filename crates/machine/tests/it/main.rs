mod bodies;
mod hosting;
